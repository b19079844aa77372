#include <ql_ext/methods/gaussianfactors.hpp>
#include <ql/math/distributions/normaldistribution.hpp>
#include <ql/math/randomnumbers/mt19937uniformrng.hpp>
#include <ql/math/randomnumbers/sobolrsg.hpp>
#include <numeric>

namespace QuantLibExt::detail {

    namespace {

        constexpr Size replications = 16;

        /* A Cholesky factor that starts with the sum itself, and then always takes the fixing with
           the most variance left, as a Brownian bridge does. Sobol's first dimensions are its best.
         */
        std::vector<std::vector<Real>> bridgeLoadings(const LognormalSum& sum) {
            GaussianFactors factors(sum);
            factors.extract(sum.amounts);
            std::vector<bool> used(sum.size(), false);
            for (Size step = 0; step < sum.size(); ++step) {
                Size pivot = 0;
                Real most = -infinity;
                for (Size i = 0; i < sum.size(); ++i) {
                    const Real variance = std::fabs(sum.amounts[i]) * factors.residual()[i][i];
                    if (!used[i] && variance > most) {
                        most = variance;
                        pivot = i;
                    }
                }
                used[pivot] = true;
                std::vector<Real> unit(sum.size(), 0.0);
                unit[pivot] = 1.0;
                factors.extract(unit);
            }
            return factors.loadings();
        }

    }

    SumOptionValue simulatedValue(
        const LognormalSum& sum, bool normal, const Claim& claim, Size samples, BigNatural seed) {
        const Real mean =
            normal ? 0.0 : std::accumulate(sum.amounts.begin(), sum.amounts.end(), 0.0);
        const auto loadings = bridgeLoadings(sum);
        SumOptionValue result;
        if (loadings.empty()) {
            result.value = claim(mean);
            return result;
        }
        // A lognormal's upper tail is heavy: sample the claim's bounded part, and add the rest.
        Claim sampled = claim;
        const bool byParity = claim.side > 0.0 && claim.isVanilla() && claim.strike < 2.0 * mean;
        sampled.side = byParity ? -1.0 : claim.side;

        // Zero would ask QuantLib for a seed from the clock.
        MersenneTwisterUniformRng shifts(seed + 1);
        std::array<Real, replications> means{};
        const Size points = (samples + replications - 1) / replications;
        std::vector<Real> x(sum.size());
        for (Real& replicate : means) {
            SobolRsg sobol(loadings.size(), 1, SobolRsg::JoeKuoD7);
            std::vector<std::uint32_t> shift(loadings.size()), bits(loadings.size(), 0);
            for (std::uint32_t& s : shift)
                s = std::uint32_t(shifts.nextInt32());
            for (Size p = 0; p < points; ++p) {
                for (Size i = 0; i < x.size(); ++i)
                    x[i] = normal ? 0.0 : -0.5 * sum.covariance(i, i);
                for (Size k = 0; k < loadings.size(); ++k) {
                    const Real z = InverseCumulativeNormal::standard_value(
                        (Real(bits[k] ^ shift[k]) + 0.5) / 4294967296.0);
                    for (Size i = 0; i < x.size(); ++i)
                        x[i] += z * loadings[k][i];
                }
                Real y = 0.0;
                for (Size i = 0; i < x.size(); ++i)
                    y += sum.amounts[i] * (normal ? x[i] : std::exp(x[i]));
                replicate += sampled(y) / Real(points);
                const auto& next = sobol.nextInt32Sequence();
                std::copy(next.begin(), next.end(), bits.begin());
            }
        }
        result.value = std::accumulate(means.begin(), means.end(), 0.0) / replications;
        for (const Real replicate : means)
            result.error += (replicate - result.value) * (replicate - result.value);
        result.error = std::sqrt(result.error / (replications * (replications - 1)));
        result.value = std::max(result.value + (byParity ? claim.parity(mean) : 0.0),
                                claim.isVanilla() ? 0.0 : -infinity);
        return result;
    }

}
