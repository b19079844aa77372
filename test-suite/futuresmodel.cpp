#include "support/futuresfixture.hpp"
#include <ql/pricingengines/blackformula.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    std::vector<Engine> analyticEngines(const FuturesModel& model) {
        return {ext::make_shared<MomentMatchingAverageOptionEngine>(model),
                ext::make_shared<MomentMatchingAverageOptionEngine>(model, 4),
                ext::make_shared<QuadratureAverageOptionEngine>(model)};
    }

}

BOOST_FIXTURE_TEST_SUITE(futuresmodel, FuturesFixture)

BOOST_AUTO_TEST_CASE(samuelsonIntegralsAgreeWithQuadrature) {
    for (const Real decay : {0.0, 1e-14, 1e-8, 1e-3, 1.5, 40.0}) {
        for (const Real level : {0.0, 0.3}) {
            const auto product = [&](Time u) {
                return (level + std::exp(-decay * (0.9 - u))) *
                       (level + std::exp(-decay * (1.4 - u)));
            };
            const Real expected = boost::math::quadrature::gauss_kronrod<Real, 61>::integrate(
                product, 0.0, 0.8, 8, 1e-14);
            CHECK_NEAR(SamuelsonShape(level, decay).integral(0.8, 0.9, 1.4) / expected, 1.0, 1e-13);
        }
    }
    CHECK_ERROR(SamuelsonShape(0.1, -1.0), "decay (-1)");
}

BOOST_AUTO_TEST_CASE(eachContractHasItsBlackVolAtItsOptionsExpiry) {
    // At the strike 50, the second contract's smile gives 0.5375.
    for (const Engine& engine : analyticEngines(model()))
        CHECK_NEAR(npv(AveragePriceOption(put(50.0), fixings({110}, 110), today + 110), engine),
                   blackFormula(Option::Put, 50.0, 62.0, 0.5375 * std::sqrt(110.0 / 365.0),
                                discount(110.0)),
                   1e-9);
    // An option that expires at day 50 reads the surface there.
    for (const Engine& engine : analyticEngines(model(0.9, {}, {{today + 110, today + 50}})))
        CHECK_NEAR(
            npv(AveragePriceOption(put(40.0), fixings({50}, 110), today + 50), engine),
            blackFormula(Option::Put, 40.0, 62.0, 0.7 * std::sqrt(50.0 / 365.0), discount(50.0)),
            1e-9);
}

BOOST_AUTO_TEST_CASE(theSmileIsReadAtTheEffectiveStrike) {
    const auto history = index();
    history->addFixing(today - 1, -37.63);
    // The open fixing must reach 2 * 6.185 + 37.63 = 50. With no contract, it is on the spot.
    for (const Engine& engine : analyticEngines(model()))
        CHECK_NEAR(
            npv(AveragePriceOption(call(6.185), fixings({-1, 110}), today + 110, history), engine),
            0.5 * blackFormula(Option::Call, 50.0, 62.0, 0.5375 * std::sqrt(110.0 / 365.0),
                               discount(110.0)),
            1e-9);
}

BOOST_AUTO_TEST_CASE(correlationForms) {
    const Date a = today + 50, b = today + 110;
    CHECK_NEAR(SechCorrelation(0.98).between(a, b, 0.25).correlation, 1.0 / std::cosh(0.6), 1e-14);
    CHECK_NEAR(SechCorrelation(0.98, 1.0).between(a, b, 0.25).correlation, 1.0 / std::cosh(0.05),
               1e-14);
    CHECK_NEAR(SechCorrelation(1.0).between(a, b, 0.25).derivative, 9.0, 1e-13);
    CHECK_NEAR(ExponentialCorrelation(0.9).between(a, b, 0.25).correlation, 0.729, 1e-14);
    CHECK_NEAR(ExponentialCorrelation(0.9).between(a, b, 0.25).derivative, 2.43, 1e-14);
    const MatrixCorrelation matrix({a, b}, {{1.0, 0.4}, {0.4, 1.0}});
    CHECK_NEAR(matrix.between(a, b, 0.25).correlation, 0.4, 0.0);
    CHECK_ERROR(matrix.between(a, b + 1, 0.25), "June 20th, 2007");
    CHECK_ERROR(MatrixCorrelation({a, b}, {{1.0, 0.4}, {0.5, 1.0}}), "symmetric");
    CHECK_ERROR(
        MatrixCorrelation({a, b, b + 1}, {{1.0, 0.9, -0.9}, {0.9, 1.0, 0.9}, {-0.9, 0.9, 1.0}}),
        "positive semidefinite");
    CHECK_ERROR(SechCorrelation(1.1), "(1.1)");
}

BOOST_AUTO_TEST_CASE(aNonPositiveEffectiveStrikeIsCertainExercise) {
    for (const Engine& engine : analyticEngines(model())) {
        CHECK_NEAR(npv(AveragePriceOption(call(-3.0), fixings({30, 40}, 50), today + 40), engine),
                   discount(40.0) * 63.0, 1e-12);
        BOOST_TEST(npv(AveragePriceOption(put(30.0), fixings({0, 40}, 50), today + 40), engine) ==
                   0.0);
    }
}

BOOST_AUTO_TEST_CASE(negativePrices) {
    prices[0]->setValue(-10.0);
    AveragePriceOption option(put(5.0), fixings({50}, 50), today + 50);
    const Real root = std::sqrt(50.0 / 365.0);
    for (Size method = 0; method < 3; ++method) {
        CHECK_ERROR(npv(option, analyticEngines(model())[method]),
                    "normal(), shiftedLognormal(shift)");
        CHECK_ERROR(npv(option, analyticEngines(
                                    model(0.9, FuturesDynamics::shiftedLognormal(8.0)))[method]),
                    "not above -8");
        CHECK_NEAR(
            npv(option, analyticEngines(model(0.9, FuturesDynamics::intrinsicFallback()))[method]),
            discount(50.0) * 15.0, 1e-12);
        CHECK_NEAR(option.delta(), -discount(50.0), 1e-12);
        CHECK_NEAR(npv(option, analyticEngines(
                                   model(0.9, FuturesDynamics::shiftedLognormal(80.0)))[method]),
                   blackFormula(Option::Put, 5.0, -10.0, 0.7 * root, discount(50.0), 80.0), 1e-9);
    }
    vols[0]->setValue(30.0);
    CHECK_NEAR(npv(option, analyticEngines(model(0.9, FuturesDynamics::normal()))[0]),
               bachelierBlackFormula(Option::Put, 5.0, -10.0, 30.0 * root, discount(50.0)), 1e-12);
    BOOST_TEST(option.errorEstimate() < 1e-12);
}

BOOST_AUTO_TEST_CASE(priceAndDeltaAreSmoothThroughZero) {
    for (const FuturesDynamics& dynamics :
         {FuturesDynamics::shiftedLognormal(40.0), FuturesDynamics::normal()}) {
        for (const auto& vol : vols)
            vol->setValue(dynamics.type() == FuturesDynamics::Normal ? 20.0 : 0.5);
        AveragePriceOption option(call(1.0), frontMonth(30, 80, 10), today + 80);
        option.setPricingEngine(
            ext::make_shared<QuadratureAverageOptionEngine>(model(0.95, dynamics), 1e-7));
        const auto at = [&](Real price, bool delta) {
            for (const auto& quote : prices)
                quote->setValue(price);
            return delta ? option.delta() : option.NPV();
        };
        const Real slope = derivative([&](Real x) { return at(x, false); }, 0.05),
                   bend = derivative([&](Real x) { return at(x, true); }, 0.05);
        CHECK_NEAR(at(0.0, true), slope, 1e-6);
        CHECK_NEAR(option.gamma(), bend, 1e-6);
    }
}

BOOST_AUTO_TEST_CASE(namesWhatItCannotPrice) {
    const Engine engine = analyticEngines(model())[2];
    CHECK_ERROR(npv(AverageStrikeOption(call(0.0), fixings({30}), today + 40, today + 40),
                    analyticEngines(model())[0]),
                "average strike");
    CHECK_ERROR(QuadratureAverageOptionEngine(model(), 4096), "not a number of points");
    CHECK_ERROR(TransformAsianEngine(process(), 4096), "not a number of points");
    CHECK_ERROR(npv(AveragePriceOption(call(60.0), fixings({30}, 240), today + 40), engine),
                "forward curve ends");
    CHECK_ERROR(MomentMatchingAverageOptionEngine(model(), 3), "(3) must be 2 or 4");
    vols[0]->setValue(500.0);
    for (const Engine& each : analyticEngines(model()))
        CHECK_ERROR(npv(AveragePriceOption(call(60.0), fixings({30, 40}, 50), today + 40), each),
                    "check the vols");
}

BOOST_AUTO_TEST_SUITE_END()
