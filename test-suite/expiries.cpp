#include "publisheddata.hpp"
#include "support/fixture.hpp"
#include <ql/time/calendars/unitedkingdom.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    void checkListed(const FuturesExpiries& rule, const papers::Strip& strip) {
        Date date = strip.today;
        for (const Date& listed : strip.expiries) {
            date = rule.nextExpiry(date + 1);
            BOOST_TEST(date == listed);
        }
    }

    Date contractOn(const MakeAveragePriceOption& trade, const Date& date) {
        for (const AveragingFixing& fixing : trade.fixings())
            if (fixing.date == date)
                return fixing.contractExpiry;
        return {};
    }

}

BOOST_FIXTURE_TEST_SUITE(expiries, Fixture)

BOOST_AUTO_TEST_CASE(rulesGiveTheListedExpiries) {
    checkListed(FuturesExpiries::wti(), papers::wti());
    // FMR's Table 6 has 27 May 2008, which is the fourth-last business day of that month.
    papers::Strip gas = papers::naturalGas();
    std::replace(gas.expiries.begin(), gas.expiries.end(), Date(27, May, 2008),
                 Date(28, May, 2008));
    checkListed(FuturesExpiries::henryHub(), gas);
    BOOST_TEST(FuturesExpiries::henryHub().expiry(January, 2022) == Date(29, December, 2021));
    BOOST_TEST(FuturesExpiries::henryHub().expiry(April, 2024) == Date(26, March, 2024));
    BOOST_TEST(FuturesExpiries::heatingOil().expiry(July, 2013) == Date(28, June, 2013));
    // The day before Good Friday.
    BOOST_TEST(FuturesExpiries::heatingOil().expiry(April, 2013) == Date(28, March, 2013));
    BOOST_TEST(FuturesExpiries::brent().expiry(March, 2016) == Date(29, January, 2016));
    BOOST_TEST(FuturesExpiries::brent().expiry(February, 2021) == Date(30, December, 2020));
    // 31 August 2020 was a bank holiday.
    BOOST_TEST(FuturesExpiries::brent().expiry(October, 2020) == Date(28, August, 2020));
    BOOST_TEST(FuturesExpiries::corn().expiry(July, 2007) == Date(13, July, 2007));
    BOOST_TEST(FuturesExpiries::corn().nextExpiry(Date(15, September, 2007)) ==
               Date(14, December, 2007));
    CHECK_ERROR(FuturesExpiries::corn().expiry(June, 2007), "no contract for June 2007");
    CHECK_ERROR(FuturesExpiries::brent().nextExpiry(Date(1, June, 2015)), "holds from");
}

BOOST_AUTO_TEST_CASE(listsAndUsersRules) {
    const FuturesExpiries listed(NullCalendar(), days({40, 10}));
    BOOST_TEST(listed.nextExpiry(today + 10) == today + 10);
    BOOST_TEST(listed.nextExpiry(today + 11) == today + 40);
    CHECK_ERROR(listed.nextExpiry(today + 41), "April 11th, 2007");
    const FuturesExpiries thirdWednesday(NullCalendar(), [](Month month, Year year) {
        return Date::nthWeekday(3, Wednesday, month, year);
    });
    BOOST_TEST(thirdWednesday.nextExpiry(today + 21) == Date(18, April, 2007));
    CHECK_ERROR(
        FuturesExpiries(NullCalendar(), [](Month, Year) { return Date(); }).nextExpiry(today),
        "no contract");
}

BOOST_AUTO_TEST_CASE(wtiRollsAfterItsLastDayAndBrentOnIt) {
    MakeAveragePriceOption wti(FuturesExpiries::wti(), February, 2020, 58.0);
    const Date march(20, February, 2020), april(20, March, 2020);
    BOOST_TEST(wti.fixings().size() == 19U);
    BOOST_TEST(contractOn(wti, march) == march);
    BOOST_TEST(contractOn(wti, march + 1) == april);
    // Three business days before, across Presidents' Day.
    BOOST_TEST(contractOn(wti.withRollDays(3), Date(14, February, 2020)) == march);
    BOOST_TEST(contractOn(wti, Date(18, February, 2020)) == april);
    BOOST_TEST(contractOn(wti.withNearby(2), Date(18, February, 2020)) == Date(21, April, 2020));
    BOOST_TEST(wti.withPricingCalendar(UnitedKingdom()).fixings().size() == 20U);

    const MakeAveragePriceOption brent(FuturesExpiries::brent(), June, 2020, 40.0);
    BOOST_TEST(contractOn(brent, Date(29, June, 2020)) == Date(30, June, 2020));
    BOOST_TEST(contractOn(brent, Date(30, June, 2020)) == Date(31, July, 2020));
}

BOOST_AUTO_TEST_CASE(buildsStripsWithTheirTerms) {
    const auto strip =
        MakeAveragePriceOption(FuturesExpiries::henryHub(), Date(16, April, 2007),
                               Date(1, July, 2007), 215.0, 10.0)
            .withType(Option::Put)
            .withGearing(2.0)
            .withSpread(5.0)
            .withPaymentLag(5)
            .withPricingEngine(ext::make_shared<TransformAverageOptionEngine>(process(0.0)))
            .monthlyStrip();
    BOOST_REQUIRE(strip.size() == 3U);
    BOOST_TEST(strip[0]->fixings().size() == 11U);
    BOOST_TEST(strip[2]->paymentDate() == Date(9, July, 2007));
    // Nine days on the contract of 26 April, and two on that of 29 May.
    const Real mean = (9.0 * forward(56.0) + 2.0 * forward(89.0)) / 11.0;
    CHECK_NEAR(strip[0]->NPV(), 10.0 * discount(67.0) * (210.0 - 2.0 * mean), 1e-10);

    CHECK_ERROR(MakeAveragePriceOption(FuturesExpiries::wti(), today + 5, today, 1.0),
                "cannot run from");
    CHECK_ERROR(
        MakeAveragePriceOption(FuturesExpiries::wti(), today + 2, today + 3, 1.0).monthlyStrip(),
        "no business day");
    CHECK_ERROR(MakeAveragePriceOption(FuturesExpiries::wti(), May, 2007, 1.0).withNearby(0),
                "nearby contract (0)");
}

BOOST_AUTO_TEST_SUITE_END()
