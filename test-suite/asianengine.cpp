#include "support/fixture.hpp"
#include <ql/time/daycounters/actual360.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    struct AsianFixture : Fixture {
        Engine engine = ext::make_shared<TransformAsianEngine>(process());
        // The default process, on one price: its drift is that of the curve.
        static Real closedFormPut(Real strike, Real day, Real from = 0.0) {
            return chiSquarePut(forward(from), 0.0, -std::log(1.05) * 365.0 / 400.0, 3.0,
                                (day - from) / 365.0, strike);
        }
        Real priceWith(const Process& other) const {
            return npv(asian(call(100.0), {90, 180}, 180),
                       ext::make_shared<TransformAsianEngine>(other));
        }
    };

    // The quarterly call at 100, from an independent implementation.
    constexpr Real quarterlyCall = 9.26752102572143;

}

BOOST_FIXTURE_TEST_SUITE(asianengine, AsianFixture)

BOOST_AUTO_TEST_CASE(oneFixingIsNoncentralChiSquare) {
    for (const Real speed : {0.0, 0.7, 12.0}) {
        for (const Real vol : {0.8, 3.0, 20.0}) {
            const Handle<ForwardPriceCurve> reverting(
                ext::make_shared<MeanRevertingForwardPriceCurve>(today, 100.0, 110.0, speed,
                                                                 dayCounter));
            const auto cir =
                ext::make_shared<TransformAsianEngine>(ext::make_shared<SquareRootJumpProcess>(
                    reverting, flatRate(0.05), flat(vol), MeanReversion::additive(speed)));
            for (const Real strike : {20.0, 90.0, 105.0, 160.0}) {
                const Real expected =
                    discount(292.0) * chiSquarePut(100.0, 110.0 * speed, speed, vol, 0.8, strike);
                DiscreteAveragingAsianOption option = asian(put(strike), {292}, 292);
                CHECK_NEAR(npv(option, cir), expected, 1e-7);
                CHECK_NEAR(option.NPV(), expected, option.errorEstimate() + 1e-11);
                CHECK_NEAR(npv(asian(call(strike), {292}, 292), cir),
                           expected + discount(292.0) * (reverting->price(0.8) - strike), 1e-7);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(tinyPricesKeepSixDigits) {
    for (const Real strike : {60.0, 50.0}) {
        const Real expected = discount(30.0) * closedFormPut(strike, 30.0);
        BOOST_TEST(expected < 1e-5);
        CHECK_NEAR(npv(asian(put(strike), {30}, 30), engine) / expected, 1.0, 1e-6);
    }
    // Next to an atom at zero.
    const auto wild = ext::make_shared<TransformAsianEngine>(
        ext::make_shared<SquareRootJumpProcess>(curve({400}, {100.0}), flatRate(0.0), flat(15.0)));
    for (const Real strike : {1e-3, 1e-6, 1e-8})
        CHECK_NEAR(npv(asian(put(strike), {365}, 365), wild) /
                       chiSquarePut(100.0, 0.0, 0.0, 15.0, 1.0, strike),
                   1.0, 1e-6);
}

BOOST_AUTO_TEST_CASE(bothConstructorsTakePastFixings) {
    const Real expected = discount(200.0) * closedFormPut(3.0 * 98.0 - 190.0, 200.0) / 3.0;
    CHECK_NEAR(npv(asian(put(98.0), {-20, -10, 200}, 200, {93.0, 97.0}), engine), expected, 1e-7);
    CHECK_NEAR(npv(DiscreteAveragingAsianOption(Average::Arithmetic, 190.0, 2, days({200}),
                                                put(98.0), european(200)),
                   engine),
               expected, 1e-7);
}

BOOST_AUTO_TEST_CASE(aFixingTodayTakesTheSpot) {
    CHECK_NEAR(npv(asian(put(101.0), {0, 200}, 200), engine),
               discount(200.0) * closedFormPut(102.0, 200.0) / 2.0, 1e-7);
    CHECK_NEAR(npv(asian(call(100.0), {-1, 0}, 5, {120.0}), engine), discount(5.0) * 10.0, 1e-12);
}

BOOST_AUTO_TEST_CASE(allFixingsPast) {
    CHECK_NEAR(npv(asian(put(100.0), {-2, -1}, 5, {90.0, 94.0}), engine), discount(5.0) * 8.0,
               1e-12);
    DiscreteAveragingAsianOption worthless = asian(call(100.0), {-2, -1}, 5, {90.0, 94.0});
    BOOST_TEST(npv(worthless, engine) == 0.0);
    BOOST_TEST(worthless.delta() == 0.0);
}

BOOST_AUTO_TEST_CASE(certainExercise) {
    const Real mean = (510.0 + forward(90.0) + forward(360.0)) / 4.0;
    CHECK_NEAR(npv(asian(call(100.0), {-2, -1, 90, 360}, 360, {250.0, 260.0}), engine),
               discount(360.0) * (mean - 100.0), 1e-11);
    BOOST_TEST(npv(asian(put(100.0), {-2, -1, 90, 360}, 360, {250.0, 260.0}), engine) == 0.0);
    CHECK_NEAR(npv(asian(call(-5.0), {90}, 90), engine), discount(90.0) * (forward(90.0) + 5.0),
               1e-11);
}

BOOST_AUTO_TEST_CASE(datesInAnyOrderOrTwiceAndLateExercise) {
    CHECK_NEAR(npv(asian(call(100.0), {360, 90, 270, 180}, 360), engine), quarterlyCall, 1e-7);
    CHECK_NEAR(npv(asian(put(100.0), {200, 200}, 200), engine),
               discount(200.0) * closedFormPut(100.0, 200.0), 1e-7);
    CHECK_NEAR(npv(asian(call(100.0), {90, 180, 360, 360}, 360), engine), 9.8123777924368, 1e-7);
    CHECK_NEAR(npv(asian(call(100.0), {90, 180, 270, 360}, 450), engine),
               quarterlyCall * discount(90.0), 1e-7);
}

BOOST_AUTO_TEST_CASE(zeroVol) {
    CHECK_NEAR(priceWith(process(0.0)),
               discount(180.0) * (0.5 * (forward(90.0) + forward(180.0)) - 100.0), 1e-11);
}

BOOST_AUTO_TEST_CASE(followsQuotesHandlesAndTheDate) {
    const Quotes vol = {1.0};
    RelinkableHandle<YieldTermStructure> rate(flatRate(0.0).currentLink());
    DiscreteAveragingAsianOption option = asian(put(100.0), {200}, 200);
    const Real before =
        npv(option, ext::make_shared<TransformAsianEngine>(ext::make_shared<SquareRootJumpProcess>(
                        curve({0, 400}, {100.0, 105.0}), rate, flat(vol.handles()[0]))));
    vol[0]->setValue(3.0);
    BOOST_TEST(option.NPV() > 2.0 * before);
    CHECK_NEAR(option.NPV(), closedFormPut(100.0, 200.0), 1e-7);
    rate.linkTo(flatRate(0.05).currentLink());
    CHECK_NEAR(option.NPV(), discount(200.0) * closedFormPut(100.0, 200.0), 1e-7);
    // The curves keep their reference date; the price is as of the new day.
    Settings::instance().evaluationDate() = today + 50;
    CHECK_NEAR(option.NPV(), discount(150.0) * closedFormPut(100.0, 200.0, 50.0), 1e-7);
    BOOST_TEST(option.valuationDate() == today + 50);
    // Before their reference date, they are continued back.
    Settings::instance().evaluationDate() = today - 1;
    CHECK_NEAR(option.NPV(), discount(201.0) * closedFormPut(100.0, 200.0, -1.0), 1e-7);
}

BOOST_AUTO_TEST_CASE(curvesMayStartOnDifferentDates) {
    const Handle<ParameterCurve> vol(ext::make_shared<PiecewiseParameterCurve>(
        today - 40, days({-10, 500}), std::vector<Real>{9.0, 3.0}, dayCounter));
    const Handle<YieldTermStructure> rate(
        ext::make_shared<FlatForward>(today - 3, 0.05 * 360.0 / 365.0, Actual360()));
    const auto shifted =
        ext::make_shared<SquareRootJumpProcess>(curve({0, 400}, {100.0, 105.0}), rate, vol);
    CHECK_NEAR(npv(asian(call(100.0), {90, 180, 270, 360}, 360),
                   ext::make_shared<TransformAsianEngine>(shifted)),
               quarterlyCall, 1e-7);
}

BOOST_AUTO_TEST_CASE(meetsOtherTolerances) {
    for (const Real tolerance : {1e-4, 1e-7, 1e-12}) {
        DiscreteAveragingAsianOption option = asian(put(100.0), {200}, 200);
        CHECK_NEAR(npv(option, ext::make_shared<TransformAsianEngine>(process(), tolerance)),
                   discount(200.0) * closedFormPut(100.0, 200.0), 100.0 * tolerance);
        BOOST_TEST(option.errorEstimate() <= 100.0 * tolerance);
    }
    CHECK_ERROR(npv(asian(put(100.0), {200}, 200),
                    ext::make_shared<TransformAsianEngine>(process(), 1e-18)),
                "a tolerance of");
    CHECK_ERROR(TransformAsianEngine(process(), 0.0), "tolerance (0)");
}

BOOST_AUTO_TEST_CASE(givesAValidatorItsFigures) {
    DiscreteAveragingAsianOption option = asian(call(100.0), {-1, 200}, 210, {90.0});
    npv(option, engine);
    CHECK_NEAR(option.result<Real>("forwardAverage"), 45.0 + 0.5 * forward(200.0), 1e-12);
    CHECK_NEAR(option.result<Real>("effectiveStrike"), 55.0, 1e-13);
    CHECK_NEAR(option.result<Real>("discount"), discount(210.0), 1e-15);
    BOOST_TEST((option.result<Size>("nodes") >= 8U && option.result<Size>("nodes") <= 40U));
    BOOST_TEST(!option.result<bool>("negativeDrift"));
    // a = speed F + F' - intensity size, with F' = 4.45.
    for (const Real intensity : {2.8, 3.0}) {
        npv(option, ext::make_shared<TransformAsianEngine>(process(
                        3.0, MeanReversion::additive(0.1), exponentialJumps(intensity, 5.0))));
        BOOST_TEST(option.result<bool>("negativeDrift") == (intensity == 3.0));
    }
}

BOOST_AUTO_TEST_CASE(namesWhatIsWrongWithTheOption) {
    const std::vector<Date> dates = days({90, 180});
    CHECK_ERROR(npv(DiscreteAveragingAsianOption(Average::Arithmetic, 0.0, 0, days({-1, 90}),
                                                 call(100.0), european(90)),
                    engine),
                "February 28th, 2007 is past");
    CHECK_ERROR(npv(asian(call(100.0), {90, 180}, 100), engine), "after the exercise date");
    CHECK_ERROR(npv(asian(call(100.0), {}, 100), engine), "no fixings");
    CHECK_ERROR(npv(asian(call(notANumber), {90}, 90), engine), "the strike");
    CHECK_ERROR(
        npv(DiscreteAveragingAsianOption(Average::Geometric, dates, call(100.0), european(180)),
            engine),
        "geometric");
    CHECK_ERROR(
        npv(DiscreteAveragingAsianOption(Average::Arithmetic, dates, call(100.0),
                                         ext::make_shared<AmericanExercise>(today, today + 180)),
            engine),
        "early exercise");
    CHECK_ERROR(npv(asian(ext::make_shared<GapPayoff>(Option::Call, 1.0, 2.0), {90}, 90), engine),
                "Gap");
    CHECK_ERROR(npv(asian(call(100.0), {90, 500}, 500), engine),
                "forward curve ends on April 4th, 2008");
}

BOOST_AUTO_TEST_CASE(namesWhatIsWrongWithTheMarket) {
    const auto with = [&](const Handle<ForwardPriceCurve>& prices,
                          const Handle<YieldTermStructure>& rate,
                          const Handle<ParameterCurve>& vol) {
        return priceWith(ext::make_shared<SquareRootJumpProcess>(prices, rate, vol));
    };
    const auto prices = curve({400}, {100.0});
    CHECK_ERROR(with({}, flatRate(0.0), flat(3.0)), "forward curve is an empty handle");
    CHECK_ERROR(with(prices, {}, flat(3.0)), "risk-free curve is an empty handle");
    CHECK_ERROR(with(prices, flatRate(0.0), {}), "volatility curve is an empty handle");
    CHECK_ERROR(with(prices, flatRate(notANumber), flat(3.0)), "discount factor");
    CHECK_ERROR(with(curve({0, 400}, {100.0, -5.0}, Linear()), flatRate(0.0), flat(3.0)),
                "(-5) must be a positive");
    CHECK_ERROR(
        with(prices, flatRate(0.0),
             Handle<ParameterCurve>(ext::make_shared<FlatParameterCurve>(today, 3.0, Actual360()))),
        "Actual/360");
    CHECK_ERROR(with(prices, flatRate(0.0),
                     Handle<ParameterCurve>(ext::make_shared<PiecewiseLinearParameterCurve>(
                         today, days({100}), std::vector<Real>{3.0}, dayCounter))),
                "volatility curve ends");
    CHECK_ERROR(priceWith(process(-3.0)), "volatility curve");
    CHECK_ERROR(priceWith(process(notANumber)), "nan");
    CHECK_ERROR(priceWith(process(3.0, {}, exponentialJumps(-1.0, 5.0))), "jump intensity curve");
    CHECK_ERROR(priceWith(process(3.0, MeanReversion::additive(1e9))), "too fast");
    CHECK_ERROR(TransformAsianEngine(nullptr), "null pointer");
}

BOOST_AUTO_TEST_SUITE_END()
