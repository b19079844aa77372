// Swaps, strips, and the curve that is bootstrapped from them.

#include "support/basketfixture.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    struct SwapFixture : BasketFixture {
        FuturesExpiries wti = FuturesExpiries::wti();
        ext::shared_ptr<Index> history = index();

        AverageLeg months(Month first, Integer count, Year year = 2007) const {
            const Date start(1, first, year);
            return MakeAverageLeg("", wti)
                .withPeriod(start, start + count * Months - 1)
                .withIndex(history);
        }
        static Real fairPrice(const AverageLeg& leg,
                              const Handle<ForwardPriceCurve>& curve,
                              const Handle<YieldTermStructure>& rate) {
            AverageSwap swap({leg}, 0.0, leg.fixings.back().date);
            swap.setPricingEngine(ext::make_shared<AverageSwapEngine>(curve, rate));
            return swap.fairPrice();
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(swaps, SwapFixture)

BOOST_AUTO_TEST_CASE(aSwapIsItsDiscountedMeanInEveryEngine) {
    history->addFixing(today - 3, 55.0);
    const Handle<ForwardPriceCurve> forwards = model()->forwardCurve();
    const Real fair = (55.0 + 60.0 + 2.0 * 62.0) / 4.0;
    for (const Engine& engine : std::vector<Engine>{
             ext::make_shared<AverageSwapEngine>(forwards, flatRate(0.05), RiskLevel::Buckets),
             ext::make_shared<QuadratureAverageOptionEngine>(model(), 1e-5, RiskLevel::Buckets),
             ext::make_shared<TransformAverageOptionEngine>(
                 ext::make_shared<SquareRootJumpProcess>(forwards, flatRate(0.05), flat(3.0)),
                 Inversion(), RiskLevel::Buckets)}) {
        for (const Real fixed : {fair, 70.0}) {
            AverageSwap swap({{"crude", 1.0, frontMonth(-3, 102, 35), history}}, fixed, today + 110,
                             1000.0);
            CHECK_NEAR(npv(swap, engine), 1000.0 * discount(110.0) * (fair - fixed), 1e-9);
            CHECK_NEAR(swap.fairPrice(), fair, 1e-12);
            CHECK_NEAR(swap.result<std::vector<Real>>("quoteDeltas").at(1), 500.0 * discount(110.0),
                       1e-6);
            CHECK_NEAR(swap.result<Real>("parallelDelta"), 750.0 * discount(110.0), 1e-9);
            CHECK_NEAR(swap.strikeSensitivity(), -1000.0 * discount(110.0), 1e-9);
            BOOST_TEST((swap.gamma() == 0.0 && swap.vega() == 0.0));
        }
    }
    CHECK_ERROR(npv(AveragePriceOption(call(1.0), fixings({9}), today + 9),
                    ext::make_shared<AverageSwapEngine>(forwards, flatRate(0.0))),
                "not an option");
}

BOOST_AUTO_TEST_CASE(oneAverageAgainstAnotherInAnotherCurrency) {
    prices[1]->setValue(-4.0);
    const BasketModel market = basket();
    AverageSwap swap(
        {{"diesel", 1.0, fixings({40}, 50)}, {"crude", -2.0, fixings({73}, 110), nullptr, "fx"}},
        3.0, today + 73);
    const Real expected = discount(73.0) * (75.0 + 8.0 * 0.9 * std::exp(0.006) - 3.0);
    CHECK_NEAR(npv(swap, quadrature(market)), expected, 1e-11);
    CHECK_NEAR(swap.result<std::vector<Real>>("quoteDeltas/fx").at(0),
               discount(73.0) * 8.0 * std::exp(0.006), 1e-11);
    const Handle<ForwardPriceCurve> rates(
        ext::make_shared<CarryForwardPriceCurve>(0.9, flatRate(0.05), flatRate(0.02)));
    CHECK_NEAR(
        npv(swap, Engine(new AverageSwapEngine({{"crude", market->commodities()[0].forwardCurve},
                                                {"diesel", market->commodities()[1].forwardCurve},
                                                {"fx", rates}},
                                               flatRate(0.05)))),
        expected, 1e-11);
}

BOOST_AUTO_TEST_CASE(stripsHaveTheirOwnPeriodsQuantitiesAndPayments) {
    MakeAverageBasket make =
        MakeAverageBasket(Date(16, April, 2007), Date(1, July, 2007), 5.0, 100.0)
            .withLeg({"diesel", FuturesExpiries::heatingOil(), 42.0})
            .withLeg(MakeAverageLeg("crude", wti, -1.0).withNearby(2));
    const auto options =
        make.withQuantityPer(MakeAverageBasket::CalendarDay).withPaymentLag(5).optionStrip();
    BOOST_REQUIRE(options.size() == 3U);
    BOOST_TEST((options[0]->quantity() == 1500.0 && options[1]->quantity() == 3100.0));
    BOOST_TEST(options[2]->paymentDate() == Date(9, July, 2007));
    BOOST_TEST(options[0]->legs()[1].fixings.front().contractExpiry == wti.expiry(June, 2007));

    const auto swaps =
        make.withQuantityPer(MakeAverageBasket::PricingDay)
            .withPaymentDate(Date(2, January, 2008))
            .swapStrip({{Date(2, April, 2007), Date(6, April, 2007)},
                        {Date(1, May, 2007), Date(2, May, 2007), 7.0, Date(3, May, 2007)}});
    BOOST_TEST(
        (swaps.at(0)->quantity() == 400.0 && swaps[0]->paymentDate() == Date(2, January, 2008)));
    BOOST_TEST((swaps.at(1)->quantity() == 14.0 && swaps[1]->paymentDate() == Date(3, May, 2007)));
    BOOST_TEST(
        AveragePriceOption(MakeAveragePriceOption(wti, May, 2007, 1.0).withPaymentDate(today + 200))
            .paymentDate() == today + 200);

    // One period's average against another's is paid once both are known.
    const AverageBasketOption spread =
        MakeAverageBasket(May, 2007, 0.0)
            .withLeg({"crude", wti})
            .withLeg(MakeAverageLeg("crude", wti, -1.0)
                         .withPeriod(Date(1, June, 2007), Date(30, June, 2007)));
    BOOST_TEST(spread.paymentDate() == Date(29, June, 2007));
    CHECK_ERROR(make.swapStrip({{Date(7, April, 2007), Date(8, April, 2007)}}),
                "diesel has no business day");
    CHECK_ERROR(MakeAverageBasket(May, 2007, 0.0).optionStrip(), "no legs");
}

BOOST_AUTO_TEST_CASE(aBootstrappedCurveRepricesAndFollowsItsQuotes) {
    Settings::instance().evaluationDate() = Date(13, March, 2007);
    for (Date day = today; day.dayOfMonth() < 13; ++day)
        history->addFixing(day, 61.0);
    const Quotes levels = {59.0, 60.1, 60.9, 62.0, 63.0, 64.5};
    const std::vector<AverageLeg> legs = {ForwardPriceQuote(wti.expiry(April, 2007), 0.0).leg,
                                          months(March, 1),
                                          months(April, 1),
                                          months(April, 3),
                                          months(July, 3),
                                          months(January, 12, 2008)};
    std::vector<ForwardPriceQuote> quotes;
    quotes.reserve(legs.size());
    for (Size q = 0; q < legs.size(); ++q)
        quotes.emplace_back(legs[q], levels.handles()[q]);
    const Handle<ForwardPriceCurve> built(
        ext::make_shared<BootstrappedForwardPriceCurve>(quotes, dayCounter));
    for (const Real move : {0.0, -70.0}) {
        levels[3]->setValue(62.0 + move);
        for (Size q = 0; q < legs.size(); ++q)
            CHECK_NEAR(fairPrice(legs[q], built, flatRate(0.05)), levels[q]->value(), 1e-10);
    }
    levels[3]->setValue(62.0);

    AverageSwap swap({months(June, 2)}, 60.0, Date(31, July, 2007));
    npv(swap, ext::make_shared<AverageSwapEngine>(built, flatRate(0.05), RiskLevel::Buckets));
    for (Size q = 0; q < legs.size(); ++q)
        CHECK_NEAR(swap.result<std::vector<Real>>("quoteDeltas").at(q),
                   quoteDerivative(swap, *levels[q], 0.1), 1e-9);

    Settings::instance().evaluationDate() = Date(22, March, 2007);
    CHECK_ERROR(built->price(0.1), "quote 2 (2007-03-01 to 2007-03-30)");
    for (Date day(13, March, 2007); day.dayOfMonth() < 22; ++day)
        history->addFixing(day, 60.0);
    CHECK_NEAR(fairPrice(legs[1], built, flatRate(0.05)), 60.1, 1e-10);
}

BOOST_AUTO_TEST_CASE(aBootstrappedCurveNamesContradictions) {
    const auto build = [&](Real quarter, Real tolerance) {
        return BootstrappedForwardPriceCurve({{months(April, 3), quarter},
                                              {months(April, 1), 60.0},
                                              {months(May, 1), 61.0},
                                              {months(June, 1), 62.0},
                                              {months(July, 1), 70.0}},
                                             dayCounter, tolerance)
            .price(Date(20, June, 2007));
    };
    // The months have 20, 22 and 21 fixings.
    const Real implied = (20.0 * 60.0 + 22.0 * 61.0 + 21.0 * 62.0) / 63.0;
    CHECK_NEAR(build(61.02, 0.005), build(implied, 1e-8), 1e-12);
    CHECK_ERROR(build(61.5, 0.005),
                "quote 1 (2007-04-02 to 2007-06-29) is 61.5, which contradicts quote 2 (2007-04-02 "
                "to 2007-04-30), quote 3 (2007-05-01 to 2007-05-31), quote 4 (2007-06-01 to "
                "2007-06-29): it should be 61.01587302");
    // Equal quotes give a flat curve, also on the spot.
    CHECK_NEAR(BootstrappedForwardPriceCurve(
                   {{{"", 1.0, fixings({10, 20, 30})}, 7.0}, {today + 90, 7.0}}, dayCounter)
                   .price(today + 50),
               7.0, 1e-12);
}

BOOST_AUTO_TEST_CASE(deltasToDifferentCommoditiesDoNotAddUp) {
    const auto spread = [&](const std::string& first, const std::string& second) {
        return ext::make_shared<AverageSwap>(
            std::vector<AverageLeg>{{first, 1.0, fixings({40}, 50)},
                                    {second, -1.0, fixings({40}, 50)}},
            0.0, today + 40);
    };
    const QuadratureAverageOptionEngine engine(basket());
    const Risk flat =
        priceBook(engine, {spread("crude", "diesel"), spread("diesel", "crude")}).total;
    BOOST_TEST((!flat.delta && !flat.parallelDelta && !flat.parallelGamma));
    CHECK_NEAR(flat.values(Risk::ParallelDelta, "crude").at(0), 0.0, 1e-15);
    const Risk twice =
        priceBook(engine, {spread("crude", "diesel"), spread("crude", "diesel")}).total;
    CHECK_NEAR(twice.parallelDelta.value_or(0.0), 2.0 * discount(40.0), 1e-14);
}

BOOST_AUTO_TEST_SUITE_END()
