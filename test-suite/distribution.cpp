#include "papermodels.hpp"
#include "support/fixture.hpp"
#include <boost/math/distributions/non_central_chi_squared.hpp>

using namespace QuantLibExt;
using namespace QuantLibExt::test;

BOOST_AUTO_TEST_SUITE(distribution)

BOOST_AUTO_TEST_CASE(onePriceIsAScaledNoncentralChiSquare) {
    const AverageDistribution spot({100.0, 4.0, MeanReversion::additive(1.5)}, {{{0.4, 1.0}}});
    const Real g = std::exp(-0.6), scale = 16.0 * (1.0 - g) / 6.0;
    const boost::math::non_central_chi_squared law(600.0 / 16.0, 100.0 * g / scale);
    for (const Real y : {30.0, 85.0, 100.0, 140.0, 220.0}) {
        CHECK_NEAR(spot.density(y), pdf(law, y / scale) / scale, 1e-10);
        CHECK_NEAR(spot.cumulative(y), cdf(law, y / scale), 1e-9);
    }
    for (const Real p : {1e-8, 0.01, 0.5, 0.95, 1.0 - 1e-6})
        CHECK_NEAR(spot.quantile(p), scale * quantile(law, p), 1e-5);
    const AverageDistribution::Moments moments = spot.moments();
    CHECK_NEAR(moments.mean, 100.0, 1e-12);
    CHECK_NEAR(moments.variance, scale * scale * variance(law), 1e-8);
    CHECK_NEAR(moments.skewness, skewness(law), 1e-10);
    CHECK_NEAR(moments.excessKurtosis, kurtosis_excess(law), 1e-10);
    CHECK_ERROR(spot.quantile(1.0), "probability (1)");
    CHECK_ERROR(spot.density(notANumber), "finite");
}

// Without diffusion or reversion the cumulants are those of a compound Poisson sum: n! size^n each.
BOOST_AUTO_TEST_CASE(jumpCumulants) {
    const auto moments = AverageDistribution({100.0, 0.0, MeanReversion::additive(0.0),
                                              ext::make_shared<ExponentialJumpSize>(2.0), 3.0},
                                             {{{1.0, 1.0}}})
                             .moments();
    CHECK_NEAR(moments.variance, 24.0, 1e-10);
    CHECK_NEAR(moments.skewness, 144.0 / std::pow(24.0, 1.5), 1e-10);
    CHECK_NEAR(moments.excessKurtosis, 2.0, 1e-10);
}

BOOST_AUTO_TEST_CASE(anAtomAtZeroIsAQuantile) {
    const AverageDistribution absorbed({1.0, 1.5}, {{{1.0, 1.0}}});
    CHECK_NEAR(absorbed.cumulative(1e-12), std::exp(-2.0 / 2.25), 1e-9);
    BOOST_TEST(absorbed.quantile(0.3) == 0.0);
    BOOST_TEST(absorbed.cumulative(-1.0) == 0.0);
}

BOOST_AUTO_TEST_CASE(aConstantHasNoSpread) {
    const AverageDistribution constant({100.0, 3.0}, {{{0.0, 0.5}}, 7.0});
    BOOST_TEST(constant.quantile(0.1) == 57.0);
    BOOST_TEST(constant.moments().variance == 0.0);
    BOOST_TEST(constant.cumulative(58.0) == 1.0);
}

BOOST_AUTO_TEST_CASE(jointTransformIsFmrsRecursion) {
    using Complex = std::complex<Real>;
    const Complex gamma(0.3, -2.0), mu(-0.4, 5.0);
    const Real growth = std::exp(0.04 / 12.0), spread = 0.49 * (growth - 1.0) / 0.08;
    Complex lambda = gamma + mu / 13.0;
    for (int j = 0; j < 12; ++j)
        lambda = lambda * growth / (1.0 + lambda * spread) + mu / 13.0;
    CHECK_NEAR(std::abs(AverageDistribution(papers::carryModel(1.0, 0.04, 0.7), papers::average(12))
                            .jointTransform(gamma, mu) -
                        std::exp(-lambda)),
               0.0, 1e-13);
}

BOOST_AUTO_TEST_CASE(tenYearsOfHoursAreNearlyContinuous) {
    const SquareRootDynamics dynamics = papers::carryModel(1.0, 0.02, 0.3);
    const auto price = [&](Size steps) {
        return papers::price(dynamics, papers::average(steps, 10.0), Option::Call, 1.1, 1.0);
    };
    // The papers' average converges as 1 / n.
    CHECK_NEAR(2.0 * price(87600) - price(43800), price(0), 3e-9);
}

BOOST_AUTO_TEST_CASE(namesBadInput) {
    CHECK_ERROR(AverageDistribution({1.0, 1.0}, {{{-1.0, 1.0}}}), "fixing time (-1)");
    CHECK_ERROR(AverageDistribution({1.0, 1.0}, {{{2.0, 1.0, 1.0}}}), "expires at 1");
    CHECK_ERROR(AverageDistribution({[](Time t) { return 1.0 - t; }, 1.0}, {{{2.0, 1.0}}}),
                "forward price");
    CHECK_ERROR(AverageDistribution({1.0, 1.0, {}, nullptr, 2.0}, {{{2.0, 1.0}}}), "no jump size");
    CHECK_ERROR(
        AverageDistribution({1.0, [](Time t) { return 2.0 + std::sin(1e9 * t); }}, {{{2.0, 1.0}}}),
        "not smooth");
}

BOOST_AUTO_TEST_SUITE_END()
