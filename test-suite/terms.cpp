#include "support/fixture.hpp"
#include <ql/time/calendars/bespokecalendar.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    struct TermsFixture : Fixture {
        ext::shared_ptr<StrikedTypePayoff> payoff = put(55.0);
        ext::shared_ptr<Index> history = index(),
                               other =
                                   ext::make_shared<SettlementPriceIndex>("other", NullCalendar());
        std::vector<AverageLeg> legs = {{"diesel", 42.0, fixings({10, 20}, 50), history},
                                        {"crude", -1.0, fixings({15}, 45), other}};

        AveragePriceOption price() const {
            return {payoff, fixings({10, 20}, 50), today + 30, history, -7.0, 2.0, 1.5};
        }
        AverageStrikeOption strike() const {
            return {payoff,     fixings({10, 20}, 50),
                    today + 25, today + 30,
                    history,    -7.0,
                    2.0,        1.5,
                    today + 80, other};
        }
        AverageBasketOption basket() const { return {payoff, legs, today + 30, -7.0}; }

        void checkCommonTerms(const AverageOption& option) const {
            BOOST_CHECK(option.payoff() == payoff);
            BOOST_TEST(option.fixings().back().date == today + 20);
            BOOST_TEST(option.paymentDate() == today + 30);
            BOOST_TEST(option.quantity() == -7.0);
        }
        template <class Outright>
        void checkAverage(const Outright& option) const {
            checkCommonTerms(option);
            BOOST_CHECK(option.index() == history);
            BOOST_TEST(option.gearing() == 2.0);
            BOOST_TEST(option.spread() == 1.5);
        }
        void checkTerms(const AveragePriceOption& option) const { checkAverage(option); }
        void checkTerms(const AverageStrikeOption& option) const {
            checkAverage(option);
            BOOST_TEST(option.exerciseDate() == today + 25);
            BOOST_TEST(option.finalContractExpiry() == today + 80);
            BOOST_CHECK(option.finalIndex() == other);
        }
        void checkTerms(const AverageBasketOption& option) const {
            checkCommonTerms(option);
            BOOST_TEST(option.legs().at(0).quantity == 42.0);
            BOOST_CHECK(option.legs().at(1).index == other);
        }

        template <class Trade>
        void checkWithAndWithoutBarrier(const Trade& option) const {
            checkTerms(option);
            const AverageBarrierOption knocked(
                option, {Barrier::DownIn, 40.0, AverageBarrier::FinalAverage, 0.25});
            checkCommonTerms(knocked);
            BOOST_TEST(knocked.barrier().type == Barrier::DownIn);
            BOOST_TEST(knocked.barrier().level == 40.0);
            BOOST_TEST(knocked.barrier().rebate == 0.25);
            checkTerms(dynamic_cast<const Trade&>(*knocked.underlying()));
            BOOST_CHECK_NO_THROW(AverageBarrierOption(*knocked.underlying(), knocked.barrier()));
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(terms, TermsFixture)

BOOST_AUTO_TEST_CASE(optionsGiveTheirTermsBack) {
    checkWithAndWithoutBarrier(price());
    checkWithAndWithoutBarrier(strike());
    checkWithAndWithoutBarrier(basket());
}

BOOST_AUTO_TEST_CASE(aSwapGivesItsTermsBack) {
    const AverageSwap swap(legs, -3.5, today + 30, -7.0);
    BOOST_TEST(swap.fixedPrice() == -3.5);
    BOOST_TEST(swap.legs().at(1).commodity == "crude");
}

BOOST_AUTO_TEST_CASE(theFinalContractIsTheOneChosen) {
    const auto exercisedAfter = [&](Integer day) {
        return AverageStrikeOption(payoff, fixings({10, 20}, 50), today + day, today + day);
    };
    BOOST_TEST(exercisedAfter(50).finalContractExpiry() == today + 50);
    BOOST_TEST(exercisedAfter(51).finalContractExpiry() == Date());
    BOOST_CHECK(!exercisedAfter(50).finalIndex());
}

BOOST_AUTO_TEST_CASE(aLagCountsFromTheLastFixingOfAnyLeg) {
    // Friday 30 March is a holiday of the first leg only.
    const Date friday(30, March, 2007), monday = friday + 3;
    BespokeCalendar closed("closed on the Friday");
    closed.addWeekend(Saturday);
    closed.addWeekend(Sunday);
    closed.addHoliday(friday);
    const FuturesExpiries wti = FuturesExpiries::wti();
    MakeAverageBasket make(March, 2007, 0.0);
    make.withLeg(MakeAverageLeg("first", wti).withPricingCalendar(closed))
        .withLeg(MakeAverageLeg("second", wti));
    BOOST_TEST(make.swap()->paymentDate() == friday);
    BOOST_TEST(make.withPaymentLag(0, closed).swap()->paymentDate() == monday);
    BOOST_TEST(make.withPaymentDate(friday + 9).swap()->paymentDate() == friday + 9);
    BOOST_TEST(make.withPaymentLag(2).swap()->paymentDate() == monday + 1);
    BOOST_TEST(make.withPaymentLag(2, NullCalendar()).swap()->paymentDate() == friday + 2);
}

BOOST_AUTO_TEST_SUITE_END()
