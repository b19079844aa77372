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

// The first five are from the exchanges' lists in ORE's test data, and the rest from their rule
// books.
BOOST_AUTO_TEST_CASE(contractsAndTheirOptions) {
    struct Row {
        FuturesExpiries rules;
        Month month;
        Year year;
        Date future, option;
    };
    const std::vector<Row> listed = {
        {FuturesExpiries::wti(), February, 2026, {20, January, 2026}, {14, January, 2026}},
        {FuturesExpiries::henryHub(), December, 2021, {26, November, 2021}, {24, November, 2021}},
        {FuturesExpiries::brent(), February, 2023, {29, December, 2022}, {22, December, 2022}},
        {FuturesExpiries::ttf(), January, 2026, {30, December, 2025}, {24, December, 2025}},
        {FuturesExpiries::ttf(), March, 2026, {26, February, 2026}, {24, February, 2026}},
        {FuturesExpiries::rbob(), June, 2024, {31, May, 2024}, {28, May, 2024}},
        {FuturesExpiries::gasoil(), May, 2024, {10, May, 2024}, {2, May, 2024}},
        {FuturesExpiries::gold(), December, 2024, {27, December, 2024}, {25, November, 2024}},
        {FuturesExpiries::copper(), May, 2025, {28, May, 2025}, {24, April, 2025}},
        {FuturesExpiries::wheat(), December, 2024, {13, December, 2024}, {22, November, 2024}},
        {FuturesExpiries::soybeans(), January, 2022, {14, January, 2022}, {23, December, 2021}},
        {FuturesExpiries::soybeans(), August, 2024, {14, August, 2024}, {26, July, 2024}}};
    for (const auto& row : listed) {
        BOOST_TEST(row.rules.expiry(row.month, row.year) == row.future);
        BOOST_TEST(row.rules.optionExpiry(row.month, row.year) == row.option);
    }
    CHECK_ERROR(FuturesExpiries::soybeans().expiry(December, 2024), "no contract");
    CHECK_ERROR(FuturesExpiries::wti()
                    .withOptionExpiry([](const Date& d) { return d + 1; })
                    .optionExpiry(May, 2020),
                "cannot expire on April 22nd");
}

BOOST_AUTO_TEST_CASE(exchangesSettleOnTheirOwnDays) {
    for (const Date& day :
         {Date(29, October, 2012), Date(30, October, 2012), Date(5, December, 2018),
          Date(9, January, 2025), Date(31, December, 2021)})
        BOOST_TEST(NymexCalendar().isBusinessDay(day));
    BOOST_TEST(NymexCalendar().isHoliday(Date(20, June, 2022)));
    BOOST_TEST(
        NymexCalendar().businessDaysBetween(Date(1, January, 2024), Date(1, January, 2025)) == 252);
    BOOST_TEST(IceCalendar().businessDaysBetween(Date(1, January, 2025), Date(1, January, 2026)) ==
               258);
    BOOST_TEST(IceCalendar(IceCalendar::Endex).isHoliday(Date(21, April, 2025)));
    for (Date day(1, January, 1995); day.year() < 2023; ++day)
        if (IceCalendar(IceCalendar::UkBusinessDays).isBusinessDay(day) !=
            UnitedKingdom(UnitedKingdom::Exchange).isBusinessDay(day))
            BOOST_ERROR("the UK calendars differ on " << day);

    // Brent fixes on both bank holidays, and 30 August 2021, another, is its last day on a
    // contract.
    BOOST_TEST(MakeAveragePriceOption(FuturesExpiries::brent(), May, 2025, 1.0).fixings().size() ==
               22U);
    const MakeAveragePriceOption august(FuturesExpiries::brent(), August, 2021, 1.0);
    BOOST_TEST(contractOn(august, Date(30, August, 2021)) == Date(31, August, 2021));
    BOOST_TEST(contractOn(august, Date(31, August, 2021)) == Date(30, September, 2021));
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
