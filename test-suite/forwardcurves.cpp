#include "publisheddata.hpp"
#include "support/fixture.hpp"
#include <ql/pricingengines/blackformula.hpp>
#include <ql/pricingengines/vanilla/analyticeuropeanengine.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/zerocurve.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/thirty360.hpp>
#include <ql/math/interpolations/backwardflatinterpolation.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

BOOST_FIXTURE_TEST_SUITE(forwardcurves, Fixture)

BOOST_AUTO_TEST_CASE(interpolatesAndContinuesToTheSpot) {
    const auto linear = curve({10, 30, 50}, {11.0, 13.0, 12.0}, Linear());
    CHECK_NEAR(linear->price(today + 20), 12.0, 1e-14);
    CHECK_NEAR(linear->price(0.0), 10.0, 1e-14);
    CHECK_NEAR(curve({10}, {11.0})->price(0.0), 11.0, 0.0);
    CHECK_NEAR(curve({-5, 10, 30}, {notANumber, 11.0, 13.0}, Linear())->price(0.0), 10.0, 1e-14);
    CHECK_ERROR(linear->price(today + 51), "past max curve date");
    linear->enableExtrapolation();
    CHECK_NEAR(linear->price(today + 500), 12.0, 0.0);
}

BOOST_AUTO_TEST_CASE(localCubicGivesThePapersSpotsAndAnyCubic) {
    CHECK_NEAR(papers::corn().curve()->price(0.0), 3707.88, 0.005);
    CHECK_NEAR(papers::naturalGas().curve()->price(0.0), 7.1409, 2e-4);
    const std::vector<Real> x = {0.0, 0.5, 1.5, 2.0, 3.5, 4.0};
    std::vector<Real> y(x.size());
    std::transform(x.begin(), x.end(), y.begin(), [](Real u) { return 1.0 + u * (2.0 - u * u); });
    const Interpolation cubic = LocalCubic().interpolate(x.begin(), x.end(), y.begin());
    for (const Real u : {-0.5, 0.2, 1.7, 3.9}) {
        CHECK_NEAR(cubic(u, true), 1.0 + u * (2.0 - u * u), 1e-12);
        CHECK_NEAR(cubic.derivative(u, true), 2.0 - 3.0 * u * u, 1e-12);
        CHECK_NEAR(cubic.secondDerivative(u, true), -6.0 * u, 1e-12);
        CHECK_NEAR(cubic.primitive(u, true), u + u * u - std::pow(u, 4) / 4.0, 1e-12);
    }
}

BOOST_AUTO_TEST_CASE(followsQuotesAndTheEvaluationDate) {
    const Quotes quotes = {10.0, 12.0, 16.0};
    const InterpolatedForwardPriceCurve<Linear> moving(0, NullCalendar(), days({10, 30, 50}),
                                                       quotes.handles(), dayCounter);
    CHECK_NEAR(moving.price(today + 20), 11.0, 1e-14);
    quotes[0]->setValue(8.0);
    CHECK_NEAR(moving.price(today + 20), 10.0, 1e-14);
    Settings::instance().evaluationDate() = today + 20;
    CHECK_NEAR(moving.price(0.0), 10.0, 1e-13);
    CHECK_NEAR(moving.price(20.0 / 365.0), 14.0, 1e-13);
    Settings::instance().evaluationDate() = today + 51;
    CHECK_ERROR(moving.price(0.0, true), "before its reference date");
}

BOOST_AUTO_TEST_CASE(namesBadInput) {
    CHECK_ERROR(curve({10, 10}, {1.0, 2.0}), "must rise");
    CHECK_ERROR(curve({10, 20}, {1.0}), "2 dates but 1 values");
    CHECK_ERROR(curve({10, 20}, {1.0, notANumber})->price(0.0), "March 21st, 2007");
    CHECK_ERROR(curve({10, 20}, {1.0, Handle<Quote>()})->price(0.0), "empty handle");
    CHECK_ERROR(curve({10, 20}, {1.0, -1.0})->price(0.0), "cannot be interpolated");
    CHECK_ERROR(CarryForwardPriceCurve(1.0, flatRate(0.0), {}).price(0.0),
                "convenience-yield curve");
}

BOOST_AUTO_TEST_CASE(carryIsFromTodaysSpotOnAnyCompatibleCurves) {
    const Quotes spot = {50.0};
    const RelinkableHandle<YieldTermStructure> rate(
        ext::make_shared<FlatForward>(today - 30, 0.05, Actual360()));
    const CarryForwardPriceCurve carry(spot.handles()[0], rate, flatRate(0.02), dayCounter);
    const auto expected = [](Real price, Real r, Real span) {
        return price * std::exp(r * span / 360.0 - 0.02 * span / 365.0);
    };
    CHECK_NEAR(carry.price(today + 200), expected(50.0, 0.05, 200.0), 1e-12);
    spot[0]->setValue(60.0);
    RelinkableHandle<YieldTermStructure>(rate).linkTo(
        ext::make_shared<FlatForward>(today, 0.01, Actual360()));
    Settings::instance().evaluationDate() = today + 50;
    CHECK_NEAR(carry.price(0.0), 60.0, 1e-13);
    CHECK_NEAR(carry.price(today + 200), expected(60.0, 0.01, 150.0), 1e-12);

    const Handle<YieldTermStructure> thirty(
        ext::make_shared<FlatForward>(today, 0.02, Thirty360(Thirty360::BondBasis)));
    CHECK_ERROR(CarryForwardPriceCurve(1.0, rate, thirty).price(0.5), "day counter");
    Settings::instance().evaluationDate() = today - 1;
    CHECK_NEAR(carry.price(today + 200), expected(60.0, 0.01, 201.0), 1e-11);
}

BOOST_AUTO_TEST_CASE(meanRevertingCurveIsExponential) {
    const MeanRevertingForwardPriceCurve hom(today, 1.0, 1.05, 0.3, dayCounter);
    CHECK_NEAR(hom.price(2.0), 1.05 - 0.05 * std::exp(-0.6), 1e-15);
    const std::vector<Real> risk = hom.quoteSensitivities({2.0}, {1.0});
    CHECK_NEAR(risk[0] + risk[1], 1.0, 1e-15);
    CHECK_NEAR(risk[2], 0.1 * std::exp(-0.6), 1e-15);
    CHECK_ERROR(MeanRevertingForwardPriceCurve(today, 1.0, 1.0, -0.3, dayCounter).price(1.0),
                "(-0.3)");
}

BOOST_AUTO_TEST_CASE(convenienceYieldGivesQuantLibsEnginesTheFutures) {
    const auto gas = papers::naturalGas().curve();
    const Handle<YieldTermStructure> rate(
        ext::make_shared<FlatForward>(today - 7, 0.05, Actual360()));
    const Handle<YieldTermStructure> yield(ext::make_shared<ConvenienceYieldCurve>(gas, rate));
    const auto blackScholes = ext::make_shared<BlackScholesMertonProcess>(
        QuoteOrNumber(gas->price(0.0)), yield,
        Handle<YieldTermStructure>(ext::make_shared<FlatForward>(today, 0.05, Actual360())),
        Handle<BlackVolTermStructure>(
            ext::make_shared<BlackConstantVol>(today, NullCalendar(), 0.4, dayCounter)));
    // The contract of 27 December 2007 settled at 9.3.
    CHECK_NEAR(npv(VanillaOption(call(9.0), european(301)),
                   ext::make_shared<AnalyticEuropeanEngine>(blackScholes)),
               blackFormula(Option::Call, 9.0, 9.3, 0.4 * std::sqrt(301.0 / 365.0),
                            std::exp(-0.05 * 301.0 / 360.0)),
               1e-12);
    CHECK_ERROR(yield->discount(today + 600), "past max curve");
}

// A fixing's forward must be the curve's own, however the curve bends or steps around it.
BOOST_AUTO_TEST_CASE(enginesSeeEveryKinkAndStep) {
    const std::vector<Date> pillars = days({0, 100, 103, 106, 800});
    const std::vector<Rate> zeros = {0.03, 0.03, 0.08, 0.03, 0.03};
    const auto carryOn = [&](const ext::shared_ptr<YieldTermStructure>& rate) {
        return Handle<ForwardPriceCurve>(ext::make_shared<CarryForwardPriceCurve>(
            100.0, Handle<YieldTermStructure>(rate), flatRate(0.0)));
    };
    for (const auto& prices :
         {carryOn(ext::make_shared<ZeroCurve>(pillars, zeros, dayCounter)),
          carryOn(ext::make_shared<InterpolatedZeroCurve<LogLinear>>(pillars, zeros, dayCounter)),
          curve({50, 103, 104, 800}, {100.0, 120.0, 80.0, 90.0}, BackwardFlat())}) {
        DiscreteAveragingAsianOption option = asian(call(100.0), {50, 102, 103, 104, 700}, 700);
        npv(option, ext::make_shared<TransformAsianEngine>(
                        ext::make_shared<SquareRootJumpProcess>(prices, flatRate(0.0), flat(3.0))));
        Real mean = 0.0;
        for (const Date& date : days({50, 102, 103, 104, 700}))
            mean += prices->price(date) / 5.0;
        CHECK_NEAR(option.result<Real>("forwardAverage"), mean, 1e-10);
    }
}

// With the proportional drift S / F is a driftless square-root process with the vol sigma /
// sqrt(F).
BOOST_AUTO_TEST_CASE(aSteppedCurvePricesInClosedForm) {
    const auto stepped = ext::make_shared<SquareRootJumpProcess>(
        curve({73, 365}, {100.0, 125.0}, BackwardFlat()), flatRate(0.0), flat(3.0));
    const Real clock = 9.0 * (0.2 / 100.0 + 0.8 / 125.0);
    CHECK_NEAR(npv(VanillaOption(put(120.0), european(365)),
                   ext::make_shared<TransformVanillaEngine>(stepped)),
               125.0 * chiSquarePut(1.0, 0.0, 0.0, 1.0, clock, 0.96), 1e-7);
}

BOOST_AUTO_TEST_SUITE_END()
