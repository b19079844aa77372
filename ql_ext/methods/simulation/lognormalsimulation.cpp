#include <ql_ext/math/quadrature/sobolrule.hpp>
#include <ql_ext/methods/lognormal/gaussianfactors.hpp>

namespace QuantLibExt::detail {

    namespace {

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
        const Real mean = normal ? 0.0 : sum.mean();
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

        std::vector<Real> x(sum.size());
        Size hits = 0;
        const auto payoff = [&](const NormalRule::Point& point) {
            for (Size i = 0; i < x.size(); ++i)
                x[i] = normal ? 0.0 : -0.5 * sum.covariance(i, i);
            for (const auto [factor, z] : point)
                for (Size i = 0; i < x.size(); ++i)
                    x[i] += z * loadings[factor][i];
            Real y = 0.0;
            for (Size i = 0; i < x.size(); ++i)
                y += sum.amounts[i] * (normal ? x[i] : std::exp(x[i]));
            hits += sampled.side * (y - sampled.strike) > 0.0 ? 1 : 0;
            return sampled(y);
        };
        const SobolRule rule(loadings.size(), payoff, samples, seed);
        result.value = rule.value();
        result.error = rule.standardError();
        // Samples that (almost) never cross the strike say little of what lies beyond it.
        if (std::min(hits, rule.samples() - hits) < SobolRule::copies)
            result.error +=
                (std::fabs(claim.slope * dot(sum.amounts, loadings[0])) + std::fabs(claim.cash)) /
                Real(rule.samples());
        result.value = std::max(result.value + (byParity ? claim.parity(mean) : 0.0),
                                claim.isVanilla() ? 0.0 : -infinity);
        return result;
    }

}
