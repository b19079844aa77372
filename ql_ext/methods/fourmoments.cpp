#include <ql_ext/methods/lognormalmoments.hpp>
#include <boost/math/differentiation/autodiff.hpp>
#include <numeric>

namespace QuantLibExt::detail {

    namespace {

        // Below this squared coefficient of variation the fourth moment is lost in rounding, and
        // two moments are good to 1e-7 of the mean.
        constexpr Real leastVariance = 1e-5;

        using Number = boost::math::differentiation::autodiff_fvar<Real, 2>;

        struct Parts {
            Number base, correction;
        };

        // The option on a variable of mean 1, from the strike and the raw moments 1 to 4.
        Parts standardValue(const std::array<Number, 5>& x, Real side) {
            const Number& mean = x[1];
            const Number square = mean * mean, variance = x[2] - square, deviation = sqrt(variance);
            const Number third = x[3] - mean * (3.0 * variance + square);
            const Number fourth = x[4] - 4.0 * mean * third - square * (6.0 * variance + square) -
                                  3.0 * variance * variance;

            // A lognormal whose coefficient of variation is t has the skewness t^3 + 3 t.
            const Number half = 0.5 * third / (variance * deviation);
            const Number root = exp(log(half + sqrt(half * half + 1.0)) / 3.0),
                         t = root - 1.0 / root, tt = t * t;
            const Number forward = deviation / t, strike = x[0] - mean + forward;
            if (strike <= 0.0)
                return {side > 0.0 ? Number(mean - x[0]) : Number(0.0), Number(0.0)};

            const Number sigma = sqrt(log(1.0 + tt)),
                         d2 = log(forward / strike) / sigma - 0.5 * sigma;
            const auto probability = [side](const Number& d) {
                return 0.5 * erfc(d * (-side * std::sqrt(0.5)));
            };
            const Number density = exp(-0.5 * d2 * d2) / (std::sqrt(2.0 * pi) * sigma * strike),
                         slope = d2 / sigma - 1.0;
            const Number curvature =
                density * (slope * (slope - 1.0) - 1.0 / (sigma * sigma)) / (strike * strike);
            const Number ownFourth =
                variance * variance * tt * (16.0 + tt * (15.0 + tt * (6.0 + tt)));
            return {side * (forward * probability(d2 + sigma) - strike * probability(d2)),
                    (fourth - ownFourth) / 24.0 * curvature};
        }

    }

    SumOptionValue fourMomentValue(const SumOption& option) {
        const Real mean =
            std::accumulate(option.sum.amounts.begin(), option.sum.amounts.end(), 0.0);
        LognormalMoments moments(option.sum, mean);
        const std::array<Real, 5>& raw = moments.raw();
        QL_REQUIRE(std::isfinite(raw[4]),
                   "the fourth moment of the average overflows: check the vols");
        const Real variance = raw[2] - raw[1] * raw[1];
        if (variance < leastVariance)
            return twoMomentValue(option);

        const auto derivativesTo = [&](Size input) {
            std::array<Number, 5> x = {Number(option.strike / mean), Number(raw[1]), Number(raw[2]),
                                       Number(raw[3]), Number(raw[4])};
            x[input] = boost::math::differentiation::make_fvar<Real, 2>(Real(x[input]));
            const Parts parts = standardValue(x, option.side);
            QL_REQUIRE(std::fabs(Real(parts.correction)) <=
                           0.02 * std::min(1.0, std::sqrt(variance)),
                       "the fourth moment's correction ("
                           << mean * Real(parts.correction)
                           << ") is too large to trust: use the quadrature engine");
            return Number(parts.base + parts.correction);
        };
        const Number byStrike = derivativesTo(0);
        SumOptionValue result = intrinsicValue(option);
        result.error = infinity;
        // An Edgeworth series can dip below zero far in a tail.
        if (mean * Real(byStrike) <= result.value)
            return result;
        result.value = mean * Real(byStrike);
        result.byStrike = byStrike.derivative(1);
        result.byStrikeTwice = byStrike.derivative(2) / mean;
        if (option.derivatives) {
            std::array<Real, 5> weights{};
            for (Size p = 1; p <= 4; ++p)
                weights[p] = mean * derivativesTo(p).derivative(1);
            std::move(moments).adjoint(weights, result.byAmount, result.byCovariance);
        }
        return result;
    }

}
