#include "support/factorcase.hpp"
#include "support/fixture.hpp"
#include "support/modelsurvey.hpp"
#include <ql/math/distributions/normaldistribution.hpp>
#include <ql/pricingengines/blackformula.hpp>
#include <sstream>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    using FactorModel = ext::shared_ptr<FactorFuturesModel>;

    struct FactorFixture : Fixture {
        Quotes oil = {58.0, 56.0}, gas = {-2.0, 3.0}, vols = {1.0, 0.8, 1.1},
               intensities = {2.0, 3.0};
        std::array<Real, 3> speeds = {1.5, 0.3, 0.0}, skews = {-0.7, 0.5, 0.0},
                            scales = {1.0, 1.0, 1.0};
        Real jumpScale = 1.0;

        FactorModel single(const PriceFactor& factor, Real forward, Real loading) const {
            return ext::make_shared<FactorFuturesModel>(
                std::vector<PriceFactor>{factor},
                std::vector<FactorCommodity>{
                    {"x", curve<Linear>({400}, {forward}), {flat(loading)}}},
                flatRate(0.05));
        }

        FactorModel model() const {
            const std::vector<PriceFactor> factors = {
                {speeds[0],
                 flat(vols.handles()[0]),
                 skews[0],
                 {flat(intensities.handles()[0]),
                  ext::make_shared<DoubleExponentialJumpSize>(0.0, 0.0, 0.3 * jumpScale)}},
                {speeds[1], flat(vols.handles()[1]), skews[1]},
                {speeds[2], flat(vols.handles()[2]), skews[2],
                 skews[2] != 0.0 ?
                     Jumps() :
                     Jumps(flat(intensities.handles()[1]),
                           ext::make_shared<DoubleExponentialJumpSize>(0.4, 0.5, 0.2))}};
            return ext::make_shared<FactorFuturesModel>(
                factors,
                std::vector<FactorCommodity>{
                    {"oil",
                     curve<Linear>({100, 300}, oil.handles()),
                     {flat(12.0 * scales[0]), flat(6.0 * scales[1]), flat(5.0 * scales[2])}},
                    {"gas",
                     curve<Linear>({100, 300}, gas.handles()),
                     {{}, flat(-1.0 * scales[1]), flat(2.0 * scales[2])}}},
                flatRate(0.05));
        }

        AverageBasketOption spread(const ext::shared_ptr<StrikedTypePayoff>& payoff,
                                   RiskLevel risk = RiskLevel::Buckets) const {
            AverageBasketOption option(
                payoff,
                {{"oil", 1.0, fixings({60, 90, 120}, 150)}, {"gas", -4.0, fixings({70, 140}, 200)}},
                today + 145, 3.0);
            option.setPricingEngine(
                ext::make_shared<TransformAverageOptionEngine>(model(), Inversion(), risk));
            return option;
        }

        static Engine exact(const FactorModel& model, RiskLevel risk = RiskLevel::Greeks) {
            return ext::make_shared<TransformAverageOptionEngine>(model, Inversion(), risk);
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(factormodel, FactorFixture)

BOOST_AUTO_TEST_CASE(aGaussianFactorIsBacheliersAtAnySign) {
    const Real deviation = 20.0 * std::exp(-0.7 * 0.2) * std::sqrt(-std::expm1(-1.4 * 0.4) / 1.4);
    const FactorModel gaussian = single({0.7, flat(1.0)}, -3.0, -20.0);
    for (const Real strike : {-40.0, -3.0, 0.0, 25.0}) {
        AveragePriceOption option(call(strike), fixings({146}, 219), today + 146);
        CHECK_NEAR(npv(option, exact(gaussian, RiskLevel::Buckets)),
                   bachelierBlackFormula(Option::Call, strike, -3.0, deviation, discount(146.0)),
                   1e-8);
        CHECK_NEAR(option.result<Real>("negativeProbability"),
                   CumulativeNormalDistribution()(3.0 / deviation), 1e-6);
        CHECK_NEAR(
            npv(AveragePriceOption(digital(Option::Put, strike), fixings({146}, 219), today + 146),
                exact(gaussian)),
            discount(146.0) * CumulativeNormalDistribution()((strike + 3.0) / deviation), 1e-9);
    }
}

// 1 + skew X is a square-root process from one, with a vol of the skew's size.
BOOST_AUTO_TEST_CASE(aSkewedFactorIsNoncentralChiSquare) {
    for (const Real speed : {0.0, 2.0}) {
        for (const Real skew : {0.8, -0.8, 5.0}) {
            for (const Real level : {0.3, 1.0, 2.0}) {
                const Real strike = 50.0 + 10.0 * (level - 1.0) / skew;
                CHECK_NEAR(npv(AveragePriceOption(skew > 0.0 ? put(strike) : call(strike),
                                                  fixings({146}), today + 146),
                               exact(single({speed, flat(1.0), skew}, 50.0, 10.0))),
                           discount(146.0) * 10.0 / std::fabs(skew) *
                               chiSquarePut(1.0, speed, speed, std::fabs(skew), 0.4, level),
                           5e-8);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(randomModelsAgainstAnotherMethod) {
    std::ostringstream log;
    const ModelSurvey survey = ModelSurvey::ofFactors(1, 150, log);
    BOOST_TEST((survey.holds() && survey.compared == 150U), log.str());
}

BOOST_AUTO_TEST_CASE(simulationAgrees) {
    for (const auto& payoff : {call(58.0), put(45.0)}) {
        AverageBasketOption option = spread(payoff);
        const Real value = option.NPV();
        npv(option, MakeMCSquareRootEngine(model()));
        CHECK_NEAR(option.NPV(), value, 4.0 * option.errorEstimate());
    }
}

BOOST_AUTO_TEST_CASE(laddersDistributionsAndTasks) {
    const FactorCase c(4);
    const TransformAverageOptionEngine engine(c.model(today));
    const AverageBasketOption option = c.option(today);
    const AverageDistribution law = engine.distribution(option);
    CHECK_NEAR(law.moments().mean, c.mean(), 1e-12 * c.unit());
    CHECK_NEAR(std::sqrt(law.moments().variance) / c.deviation(), 1.0, 1e-9);
    CHECK_NEAR(law.cumulative(law.quantile(0.1)), 0.1, 1e-8);
    CHECK_NEAR(engine.strikeLadder(option, {c.mean(), c.strike()}).at(1),
               c.referenceValue().value(), 1e-9 * c.unit());
    const auto task = engine.task(option);
    task->run();
    OneAssetOption::results results;
    task->report(results);
    CHECK_NEAR(results.value, c.referenceValue().value(), 1e-9 * c.unit());
}

BOOST_AUTO_TEST_CASE(riskMatchesBumps) {
    for (const auto& payoff : {call(58.0), digital(Option::Put, 50.0, 10.0)}) {
        const AverageBasketOption option = spread(payoff);
        const auto list = [&](const char* name) { return option.result<std::vector<Real>>(name); };
        const auto bumped = [&](Real& parameter, Real step) {
            const Real before = parameter;
            const Real result = derivative(
                [&](Real x) {
                    parameter = before + x;
                    return spread(payoff, RiskLevel::None).NPV();
                },
                step);
            parameter = before;
            return result;
        };
        CHECK_NEAR(option.delta(), derivative(moving(option, oil), 0.1), 1e-6);
        CHECK_NEAR(option.gamma(), secondDerivative(moving(option, oil), 0.2), 1e-5);
        CHECK_NEAR(list("parallelGammas").at(1), secondDerivative(moving(option, gas), 0.05), 1e-4);
        CHECK_NEAR(option.vega(), derivative(moving(option, vols), 0.01), 1e-5);
        CHECK_NEAR(option.theta(), timeDerivative(option), 1e-4);
        for (Size i = 0; i < 2; ++i) {
            CHECK_NEAR(list("quoteDeltas").at(2 + i), quoteDerivative(option, *gas[i], 0.02), 1e-5);
            CHECK_NEAR(list("speedSensitivities").at(i), bumped(speeds[i], 0.01), 1e-5);
            CHECK_NEAR(list("skewSensitivities").at(i), bumped(skews[i], 0.01), 1e-5);
            CHECK_NEAR(list("intensitySensitivities").at(2 * i),
                       quoteDerivative(option, *intensities[i], 0.02), 1e-5);
        }
        CHECK_NEAR(list("jumpScaleSensitivities").at(0), bumped(jumpScale, 0.01), 1e-5);
        for (Size k = 0; k < 3; ++k) {
            CHECK_NEAR(list("factorVegas").at(k), quoteDerivative(option, *vols[k], 0.01), 1e-5);
            CHECK_NEAR(list("loadingScaleSensitivities").at(k), bumped(scales[k], 0.01), 1e-5);
        }
    }
}

BOOST_AUTO_TEST_CASE(namesWhatIsNoProcess) {
    CHECK_ERROR(single({1.0, flat(1.0), -0.5, exponentialJumps(1.0, 0.1)}, 50.0, 1.0),
                "factor 1: it is not a true process");
    CHECK_ERROR(
        single({1.0, flat(1.0), 0.5, {flat(1.0), ext::make_shared<NormalJumpSize>(1.0, 0.1)}}, 50.0,
               1.0),
        "must be upward");
    CHECK_ERROR(single({-1.0, flat(1.0)}, 50.0, 1.0), "factor 1: its speed (-1)");
    CHECK_ERROR(single({1.0, flat(1.0), 0.0, exponentialJumps(1.0, 0.1, 0.2)}, 50.0, 1.0),
                "cannot depend on a price");
    CHECK_ERROR(FactorFuturesModel(model()->factors(), {{"oil", {}, {flat(1.0)}}}, flatRate(0.0)),
                "oil has 1 loadings for 3 factors");
    CHECK_ERROR(npv(AverageBasketOption(call(1.0), {{"coal", 1.0, fixings({9})}}, today + 9),
                    exact(model())),
                "coal is unknown");
    intensities[0]->setValue(8.0);
    CHECK_ERROR(spread(call(58.0)).NPV(), "factor 1: it is not a true process: its speed (1.5)");
}

BOOST_AUTO_TEST_SUITE_END()
