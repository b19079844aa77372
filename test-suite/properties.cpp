#include "support/accuracysurvey.hpp"
#include "support/fixture.hpp"
#include "support/referenceprice.hpp"
#include <sstream>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

namespace {

    Real value(const RandomCase& c, Option::Type type, Real strike) {
        return AverageDistribution(c.dynamics(), c.sum)
            .expectation(PlainVanillaPayoff(type, strike))
            .value;
    }

    // Runs a property on random non-negative processes, none of which may be refused.
    void forRandomCases(
        std::uint64_t firstSeed,
        const std::function<void(RandomCase&, const ReferencePrice&, Real tolerance)>& property) {
        for (std::uint64_t seed = firstSeed; seed < firstSeed + 250; ++seed) {
            RandomCase c(seed);
            BOOST_TEST_CONTEXT("seed " << seed << ": " << c) {
                if (c.isNonNegative())
                    property(c, ReferencePrice(c), 1e-9 * c.forwards[0]);
            }
        }
    }

}

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(agreeWithTheReference) {
    std::ostringstream log;
    const AccuracySurvey survey(200001, 400, log);
    BOOST_TEST(survey.holds(), log.str());
    BOOST_TEST(survey.compared >= 395U);
    BOOST_TEST(survey.estimateShort <= 1U, log.str());
}

// Downward jumps under a floating strike put singularities off the real axis.
BOOST_AUTO_TEST_CASE(aBendThatCrossesASingularityIsNotTrusted) {
    std::ostringstream log;
    for (const std::uint64_t seed : {30508, 42490})
        BOOST_TEST(AccuracySurvey(seed, 1, log).holds(), log.str());
}

BOOST_AUTO_TEST_CASE(parityAndBounds) {
    forRandomCases(1000, [](RandomCase& c, const ReferencePrice& r, Real tolerance) {
        const Real strike = r.strike(), gap = r.mean() - strike,
                   up = value(c, Option::Call, strike);
        CHECK_NEAR(up - value(c, Option::Put, strike), gap, 2.0 * tolerance);
        BOOST_TEST(up >= std::max(gap - tolerance, 0.0));
        // Scarf's bound, for any law with this mean and variance.
        BOOST_TEST(up <= 0.5 * (gap + std::hypot(gap, 1.001 * r.deviation())) + tolerance);
    });
}

BOOST_AUTO_TEST_CASE(callsFallAndAreConvexInTheStrike) {
    forRandomCases(2000, [](RandomCase& c, const ReferencePrice& r, Real tolerance) {
        const Real step = 0.3 * r.deviation();
        const Real low = value(c, Option::Call, r.strike() - step),
                   middle = value(c, Option::Call, r.strike()),
                   high = value(c, Option::Call, r.strike() + step);
        BOOST_TEST(high <= middle + 2.0 * tolerance);
        BOOST_TEST(low - middle <= step + 2.0 * tolerance);
        BOOST_TEST(low - 2.0 * middle + high >= -4.0 * tolerance);
    });
}

BOOST_AUTO_TEST_CASE(theUnitOfPriceAndTheOrderOfDatesDoNotMatter) {
    forRandomCases(3000, [](RandomCase& c, const ReferencePrice& r, Real tolerance) {
        const Real expected = value(c, Option::Put, r.strike());
        CHECK_NEAR(value(c.scaled(37.0), Option::Put, 37.0 * r.strike()) / 37.0, expected,
                   2.0 * tolerance);
        std::reverse(c.sum.terms.begin(), c.sum.terms.end());
        CHECK_NEAR(value(c, Option::Put, r.strike()), expected, 2.0 * tolerance);
    });
}

BOOST_AUTO_TEST_CASE(continuousAsReversionAndJumpsVanish) {
    forRandomCases(4000, [](RandomCase& c, const ReferencePrice& r, Real tolerance) {
        const auto at = [&](Real speed, Real intensity) {
            c.speed = speed;
            c.intensityPerPrice = 0.0;
            c.intensities.assign(c.intensities.size(), intensity);
            return value(c, Option::Call, r.mean() + 0.25 * c.deviations * r.deviation());
        };
        const Real limit = at(0.0, 0.0);
        CHECK_NEAR(at(1e-12, 0.0), limit, 2.0 * tolerance);
        CHECK_NEAR(at(0.0, 1e-12), limit, 2.0 * tolerance);
    });
}

BOOST_AUTO_TEST_CASE(continuousAsAFixingMovesIntoThePast) {
    forRandomCases(5000, [](RandomCase& c, const ReferencePrice& r, Real tolerance) {
        const Real strike = r.mean() + 0.25 * c.deviations * r.deviation(),
                   fixed = 0.2 * c.forwards[0];
        const Real past = value(c, Option::Call, strike);
        c.sum.terms.push_back({0.0, 0.2});
        CHECK_NEAR(value(c, Option::Call, strike + fixed), past, 2.0 * tolerance);
        // The payoff moves by no more than the fixing does.
        c.sum.terms.back().time = 1e-10;
        const Real variance =
            c.vols[0] * c.vols[0] * c.forwards[0] +
            2.0 * (c.intensities[0] + c.intensityPerPrice * c.forwards[0]) * c.upMean * c.upMean;
        CHECK_NEAR(value(c, Option::Call, strike + fixed), past,
                   3.0 * tolerance + 0.2 * std::sqrt(1e-10 * variance));
    });
}

BOOST_AUTO_TEST_SUITE_END()
