#include <ql_ext/methods/lognormal/factorchoice.hpp>
#include <ql_ext/math/vectorexp.hpp>
#include <ql_ext/methods/lognormal/crossings.hpp>
#include <ql_ext/methods/lognormal/residual.hpp>
#include <algorithm>
#include <utility>

namespace QuantLibExt::detail {

    namespace {

        // More factors than this gain less than they cost. Each essential one quadruples the grid.
        constexpr Size maxFactors = 60, maxEssentialFactors = 3;

        // The sum's own direction; if its parts cancel there, any that moves it. False if none
        // does.
        bool firstDirection(const GaussianFactors& factors,
                            ShortVector& combination,
                            ShortVector& main) {
            const LognormalSum& sum = factors.sum();
            combination = sum.amounts;
            if (factors.loadingsOf(combination, main))
                return true;
            Size largest = 0;
            Real gross = 0.0;
            for (Size i = 0; i < sum.size(); ++i) {
                gross += std::pow(sum.amounts[i] * sum.variance(i), 2);
                largest = sum.variance(i) > sum.variance(largest) ? i : largest;
            }
            combination.assign(sum.size(), 0.0);
            combination[largest] = 1.0;
            return factors.covariance().form(CovarianceProducts::Squared, sum.amounts) >
                       1e-14 * gross &&
                   factors.loadingsOf(combination, main);
        }

        // Turns the combination towards the fixings' parts at the crossing, until that stays put.
        Real aim(const GaussianFactors& factors,
                 Real strike,
                 ShortVector& combination,
                 ShortVector& main) {
            const LognormalSum& sum = factors.sum();
            const Size n = sum.size();
            ShortVector typical(n), next(n);
            Real z = 0.0;
            for (int turn = 0; turn < 30; ++turn) {
                for (Size i = 0; i < n; ++i)
                    typical[i] = 0.5 * (main[i] * main[i] - sum.variance(i));
                exponentiate(typical.data(), n);
                Crossings crossings(sum.amounts, main);
                crossings.find(setProduct(typical, typical, sum.amounts), strike, z);
                z = crossings.likeliest().z;
                // Beyond five deviations the direction no longer matters to the tolerance.
                const Real near = std::clamp(z, -5.0, 5.0);
                for (Size i = 0; i < n; ++i)
                    next[i] = main[i] * (near - 0.5 * main[i]);
                exponentiate(next.data(), n);
                setProduct(next, next, typical);
                // What the factor misses of the parts' variance lies in the square of this angle.
                const Real along = dot(next, main),
                           variance = factors.covariance().form(CovarianceProducts::Plain, next);
                if (variance - along * along < 1e-6 * variance)
                    break;
                // After the first turn, go halfway: a full step can swing back and forth.
                for (Size i = 0; turn > 0 && i < n; ++i)
                    next[i] =
                        std::copysign(std::sqrt(std::fabs(next[i] * combination[i])), next[i]);
                if (!factors.loadingsOf(next, typical))
                    break;
                combination = next;
                main = typical;
            }
            return z;
        }

        // The residual at one crossing.
        struct Doubt {
            const Crossing* crossing;
            Real variance;
            Real slope() const {
                return std::max(
                    std::fabs(crossing->slope),
                    std::sqrt(std::sqrt(std::fabs(variance)) * std::fabs(crossing->bend)) + 1e-300);
            }
            //! The residual's variance, in units of the main factor's.
            Real share() const { return std::fabs(variance) / (slope() * slope()); }
        };

        struct Scale {
            //! The portfolio's net number of options, and of digitals.
            Real options = 0.0, digitals = 0.0;
            Real largestLoading = 0.0, largestResidual = 0.0;
        };

        /* The correction is the first term of a series in the residual's deviation over the main
           factor's. Each further term brings a derivative of the density, which is at most `reach`.
           A residual that is large for one fixing, though small for their sum, as in a spread,
           counts in its own right. The density is taken at three quarters of z, since the residual
           can also carry the sum there. */
        Real beyondVariance(const Doubt& doubt, const Scale& scale) {
            const Real z = doubt.crossing->z, slope = doubt.slope(), share = doubt.share();
            const Real reach = 0.5 + std::fabs(z) +
                               std::max(2.0 * scale.largestLoading,
                                        2.0 * std::fabs(doubt.crossing->bend) / slope),
                       next = std::sqrt(share) * reach;
            return 0.5 * share * slope * (next * (1.0 + next) + scale.largestResidual) *
                   normalDensity(0.75 * z / std::sqrt(1.0 + share)) *
                   (scale.options + scale.digitals * (1.0 + reach) / slope);
        }

        // Power iteration, from the fixing that has the most variance left.
        bool extractLargest(GaussianFactors& factors,
                            const ShortVector& parts,
                            const ShortVector& variances) {
            ShortVector weights(parts.size()), combination(parts.size(), 0.0), loadings;
            std::transform(parts.begin(), parts.end(), weights.begin(),
                           [](Real x) { return std::fabs(x); });
            setProduct(loadings, weights, variances);
            combination[Size(std::max_element(loadings.begin(), loadings.end()) -
                             loadings.begin())] = 1.0;
            for (int iteration = 0; iteration < 6 && factors.loadingsOf(combination, loadings);
                 ++iteration)
                setProduct(combination, weights, loadings);
            return factors.extract(combination);
        }

    }

    FactorChoice
    chooseFactors(const SumPortfolio& portfolio, GaussianFactors& factors, Real target) {
        const LognormalSum& sum = factors.sum();
        const Real strike = portfolio.options.front().strike;
        FactorChoice result;
        ShortVector combination, main;
        result.isRandom = firstDirection(factors, combination, main);
        if (!result.isRandom)
            return result;
        const Real start = aim(factors, strike, combination, main);
        factors.extract(combination);
        Crossings crossings(sum.amounts, main);
        crossings.find(sum.amounts, strike, start);
        result.crossing = crossings.likeliest().z;

        Scale scale = {portfolio.netOptions(), portfolio.netDigitals()};
        ShortVector& variances = combination;
        for (Size i = 0; i < sum.size(); ++i) {
            variances[i] = sum.variance(i);
            scale.largestLoading = std::max(scale.largestLoading, std::fabs(main[i]));
        }
        Residual residual(factors);
        ShortList<Doubt> doubts;
        for (Size r = 0; r < std::max<Size>(1, crossings.size()); ++r) {
            const Crossing& crossing = crossings.size() == 0 ? crossings.likeliest() : crossings[r];
            doubts.push_back({&crossing, residual.variance(crossing.parts)});
        }

        for (Size k = 0;; ++k) {
            residual.give(k);
            scale.largestResidual = 0.0;
            for (Size i = 0; i < sum.size(); ++i)
                scale.largestResidual = std::max(
                    scale.largestResidual, variances[i] -= std::pow(factors.loadings()[k][i], 2));
            const Doubt* worst = doubts.data();
            Real most = result.neglected = 0.0;
            for (Doubt& doubt : doubts) {
                doubt.variance -= residual.explained(doubt.crossing->parts, k);
                const Real own = beyondVariance(doubt, scale);
                result.neglected += own;
                worst = own > most ? &doubt : worst;
                most = std::max(most, own);
            }
            if (result.neglected <= target || k == maxFactors)
                return result;
            if (!extractLargest(factors, worst->crossing->parts, variances)) {
                // Nothing but rounding is left.
                result.neglected = 0.0;
                return result;
            }
            result.stakes.push_back(result.neglected);
            // From a deviation of 40% of the main factor's, the series converges too slowly.
            if ((worst->share() > 0.15 || crossings.size() == 0) &&
                result.essential < maxEssentialFactors)
                ++result.essential;
        }
    }

}
