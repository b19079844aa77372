#include "support/futuresfixture.hpp"

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    using MakeEngine = std::function<Engine(const FuturesModel&)>;

    struct FuturesGreeksFixture : FuturesFixture {
        void checkAll(const MakeEngine& engine, const FuturesDynamics& dynamics, Real relative) {
            const auto history = index();
            history->addFixing(today - 20, 55.0);
            const auto make = [&](Real strike, Real rho, Integer first) {
                std::vector<AveragingFixing> dates = frontMonth(first, 215, 15);
                dates.push_back({today - 20, 2.0});
                AveragePriceOption option(call(strike), dates, today + 220, history, 4.0);
                option.setPricingEngine(engine(model(rho, dynamics)));
                return option;
            };
            const AveragePriceOption option = make(62.0, 0.93, 0);
            const auto check = [&](const char* name, Real actual, Real expected, Real scale) {
                BOOST_TEST_INFO(name);
                CHECK_NEAR(actual, expected,
                           relative * std::max(std::fabs(expected), std::fabs(scale)));
            };
            const Real base = model()->forwardCurve()->price(today) + dynamics.shift();
            const auto level = moving(option, prices, [&](Real price, Real move) {
                return price + move * (dynamics.type() == FuturesDynamics::Normal ?
                                           1.0 :
                                           (price + dynamics.shift()) / base);
            });
            const Real delta = option.delta(), vega = option.vega();
            check("delta", delta, derivative(level, 0.02), 0.0);
            check("gamma", option.gamma(), secondDerivative(level, 0.1), 10.0 * option.gamma());
            check("parallel delta", option.result<Real>("parallelDelta"),
                  derivative(moving(option, prices), 0.02), 0.0);
            check("parallel gamma", option.result<Real>("parallelGamma"),
                  secondDerivative(moving(option, prices), 0.1), 10.0 * option.gamma());
            check("vega", vega, derivative(moving(option, vols), 1e-3), 0.0);
            check("rho", option.rho(), quoteDerivative(option, *rate[0], 1e-3), 0.0);
            check("strike", option.strikeSensitivity(),
                  derivative([&](Real move) { return make(62.0 + move, 0.93, 0).NPV(); }, 0.02),
                  0.0);
            check("correlation", option.result<Real>("correlationSensitivity"),
                  derivative([&](Real move) { return make(62.0, 0.93 + move, 0).NPV(); }, 5e-4),
                  0.0);
            const auto deltas = option.result<std::vector<Real>>("quoteDeltas"),
                       vegas = option.result<std::vector<Real>>("quoteVegas");
            for (Size i = 0; i < prices.size(); ++i) {
                check("quote delta", deltas.at(i), quoteDerivative(option, *prices[i], 0.02),
                      delta);
                check("contract delta", option.result<std::vector<Real>>("contractDeltas").at(i),
                      deltas[i], delta);
                check("contract vega", option.result<std::vector<Real>>("contractVegas").at(i),
                      vegas.at(2 * i) + vegas.at(2 * i + 1), vega);
            }
            for (Size i = 0; i < vols.size(); ++i)
                check("quote vega", vegas[i], quoteDerivative(option, *vols[i], 1e-3), vega);

            const AveragePriceOption later = make(62.0, 0.93, 20);
            const Real theta = later.theta();
            check("theta", theta, timeDerivative(later), 10.0 * theta);
            // Without a fixing today the smile's strike stays, and gamma is in closed form.
            check("later gamma", later.result<Real>("parallelGamma"),
                  secondDerivative(moving(later, prices), 0.1), 10.0 * later.gamma());
        }
    };

    MakeEngine moments(Size count) {
        return [count](const FuturesModel& model) {
            return ext::make_shared<MomentMatchingAverageOptionEngine>(model, count,
                                                                       RiskLevel::Buckets);
        };
    }

    Engine quadrature(const FuturesModel& model) {
        return ext::make_shared<QuadratureAverageOptionEngine>(model, 1e-6, RiskLevel::Buckets);
    }

}

BOOST_FIXTURE_TEST_SUITE(futuresgreeks, FuturesGreeksFixture)

BOOST_AUTO_TEST_CASE(twoMoments) {
    checkAll(moments(2), {}, 1e-6);
    checkAll(moments(2), FuturesDynamics::shiftedLognormal(15.0), 1e-6);
}

BOOST_AUTO_TEST_CASE(fourMoments) {
    checkAll(moments(4), {}, 1e-6);
}

// The price's own error, of 1e-7 of the forward, changes as the grid adapts.
BOOST_AUTO_TEST_CASE(conditionalQuadrature) {
    checkAll(quadrature, {}, 1e-4);
}

BOOST_AUTO_TEST_CASE(normalDynamics) {
    for (const auto& vol : vols)
        vol->setValue(60.0 * vol->value());
    checkAll(quadrature, FuturesDynamics::normal(), 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
