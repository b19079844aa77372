#include "support/futuresfixture.hpp"
#include <ql/math/distributions/normaldistribution.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    using Surface = FuturesVolatilitySurface;

    struct SmileFixture : FuturesFixture {
        Handle<ForwardPriceCurve> forwards = curve<Linear>({50, 110, 170, 230}, prices.handles());
        Quotes smile = {0.42, 0.36, 0.32, 0.31, 0.335};
        std::vector<Real> deltas = {-0.1, -0.25, 0.5, 0.25, 0.1};

        ext::shared_ptr<Surface> surface(Surface::Axis axis,
                                         const std::vector<Real>& points,
                                         Surface::Shape form = Surface::Smooth) const {
            return ext::make_shared<Surface>(
                today,
                std::vector<Surface::Smile>{{today + 105, smile.handles(), points, today + 110}},
                dayCounter, axis, forwards, form);
        }
    };

}

BOOST_FIXTURE_TEST_SUITE(smiles, SmileFixture)

BOOST_AUTO_TEST_CASE(quotesByDeltaSitAtTheirStrikesAndFollowTheForward) {
    for (const Surface::Shape form : {Surface::Smooth, Surface::PiecewiseLinear}) {
        const auto byDelta = surface(Surface::Delta, deltas, form);
        for (const Real price : {62.0, 75.0}) {
            prices[1]->setValue(price);
            for (Size i = 0; i < deltas.size(); ++i) {
                // A call's forward delta is N(d1), and a put's is one less.
                const Real d1 = InverseCumulativeNormal()(deltas[i] < 0.0 ? 1.0 + deltas[i] :
                                                                            deltas[i]),
                           deviation = smile[i]->value() * std::sqrt(105.0 / 365.0),
                           strike = price * std::exp(deviation * (0.5 * deviation - d1));
                CHECK_NEAR(byDelta->blackVol(today + 105, strike), smile[i]->value(), 1e-9);
            }
        }
    }
    CHECK_NEAR(
        surface(Surface::Moneyness, {0.8, 0.9, 1.0, 1.1, 1.2})->blackVol(today + 105, 0.9 * 75.0),
        0.36, 1e-14);
}

BOOST_AUTO_TEST_CASE(aSmoothSmileHasNoKinkAndLevelWings) {
    const auto smooth = surface(Surface::Strike, {50.0, 55.0, 60.0, 65.0, 70.0});
    const auto vol = [&](Real strike) { return smooth->blackVol(today + 105, strike); };
    for (const Real strike : {50.0, 55.0, 70.0})
        CHECK_NEAR(vol(strike + 1e-3) - vol(strike), vol(strike) - vol(strike - 1e-3), 1e-8);
    CHECK_NEAR(vol(1e4), 0.335 + 10.0 * derivative([&](Real x) { return vol(70.0 + x); }, 1e-4),
               1e-8);
    smile[4]->setValue(0.1);
    CHECK_NEAR(vol(1e4), 0.05, 1e-12);
}

BOOST_AUTO_TEST_CASE(riskIncludesTheSmilesMoveWithTheForward) {
    const auto model = ext::make_shared<LognormalFuturesModel>(
        forwards, flatRate(0.05), Handle<BlackVolTermStructure>(surface(Surface::Delta, deltas)),
        shape, nullptr, FuturesDynamics(), std::map<Date, Date>{{today + 110, today + 105}});
    for (const auto& payoff : {put(57.0), digital(Option::Call, 65.0, 10.0)}) {
        AveragePriceOption option(payoff, fixings({60, 80, 100}, 110), today + 100);
        npv(option,
            ext::make_shared<QuadratureAverageOptionEngine>(model, 1e-7, RiskLevel::Buckets));
        CHECK_NEAR(option.result<std::vector<Real>>("quoteDeltas").at(1),
                   quoteDerivative(option, *prices[1], 0.02), 1e-5);
        const auto vegas = option.result<std::vector<Real>>("quoteVegas");
        for (Size i = 0; i < smile.size(); ++i)
            CHECK_NEAR(vegas.at(i), quoteDerivative(option, *smile[i], 1e-4), 1e-3);
        CHECK_NEAR(option.result<Real>("parallelGamma"),
                   secondDerivative(moving(option, prices), 0.05), 1e-4);
    }
}

BOOST_AUTO_TEST_CASE(namesButterflyArbitrage) {
    smile = {0.36, 0.335, 0.32, 0.315, 0.32};
    const std::vector<Real> strikes = {50.0, 55.0, 60.0, 65.0, 70.0};
    BOOST_TEST(surface(Surface::Strike, strikes)->butterflyArbitrage().empty());
    smile[2]->setValue(0.4);
    const auto found = surface(Surface::Strike, strikes)->butterflyArbitrage();
    BOOST_REQUIRE(found.size() == 1U);
    BOOST_TEST((found[0].expiry == today + 105 && found[0].lowStrike < 60.0 &&
                found[0].highStrike > 60.0));
    BOOST_TEST(found[0].highStrike - found[0].lowStrike < 10.0);
}

BOOST_AUTO_TEST_CASE(namesBadQuotes) {
    CHECK_ERROR(surface(Surface::Delta, {-10.0, -25.0, 50.0, 25.0, 10.0}), "a delta (-10)");
    CHECK_ERROR(surface(Surface::Moneyness, {80.0, 90.0, 100.0, 110.0, 120.0}), "a moneyness (80)");
    CHECK_ERROR(surface(Surface::Delta, {-0.1, -0.5, 0.5, 0.25, 0.1})->blackVol(0.1, 60.0),
                "two quotes for the delta 0.5");
    smile[3]->setValue(0.9);
    CHECK_ERROR(surface(Surface::Delta, deltas)->blackVol(0.1, 60.0), "out of order");
    forwards = {};
    CHECK_ERROR(surface(Surface::Moneyness, {0.8, 0.9, 1.0, 1.1, 1.2})->blackVol(0.1, 60.0),
                "forward curve is an empty handle");
}

BOOST_AUTO_TEST_SUITE_END()
