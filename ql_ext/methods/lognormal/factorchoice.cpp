#include <ql_ext/methods/lognormal/factorchoice.hpp>
#include <algorithm>
#include <utility>

namespace QuantLibExt::detail {

    namespace {

        using Vector = std::vector<Real>;
        constexpr Size maxFactors = 60, maxEssentialFactors = 3;

        // A bound on what a residual variance v does beyond its first order, over the density.
        Real beyondVariance(const Crossing& crossing, Real v, Real largestLoading) {
            const Real ratio = std::sqrt(std::fabs(v)) / crossing.slope,
                       reach = 0.5 + std::fabs(crossing.z) + 2.0 * largestLoading;
            return 0.5 * std::fabs(v) / crossing.slope * ratio * reach * (1.0 + ratio * reach);
        }

    }

    // log m is convex and nearly straight, so Newton's method cannot fail.
    void Crossing::find(const Vector& means, const Vector& main, Real strike) {
        parts.resize(means.size());
        for (int iteration = 0; iteration < 100; ++iteration) {
            Real total = slope = 0.0;
            for (Size i = 0; i < means.size(); ++i) {
                parts[i] = means[i] * std::exp(main[i] * (z - 0.5 * main[i]));
                total += parts[i];
                slope += parts[i] * main[i];
            }
            const Real step = std::log(total / strike) * total / slope;
            const Real next = std::clamp(z - step, -40.0, 40.0);
            if (std::fabs(total - strike) < 1e-13 * strike || next == z)
                return;
            z = next;
        }
    }

    // Negative correlations may need more weight on some fixings, for all to rise with the factor.
    Vector
    mainCombination(const SumOption& option, const GaussianFactors& factors, Crossing& crossing) {
        const LognormalSum& sum = option.sum;
        Vector combination = sum.amounts;
        Vector typical(sum.size());
        Real before = infinity;
        for (int turns = 0, repairs = 0; repairs < 2000;) {
            const Vector main = factors.loadingsOf(combination);
            QL_REQUIRE(!main.empty(),
                       "the fixings cancel each other: use the quasi-Monte Carlo engine");
            const Real deviation = dot(main, combination),
                       floor = 0.1 / std::sqrt(Real(sum.size()));
            bool rising = true;
            for (Size i = 0; i < main.size(); ++i) {
                const Real own = std::sqrt(sum.covariance(i, i));
                if (main[i] < floor * own) {
                    combination[i] +=
                        (2.0 * floor - main[i] / own) * deviation / (own * Real(sum.size()));
                    rising = false;
                }
            }
            if (!rising) {
                ++repairs;
                continue;
            }
            for (Size i = 0; i < main.size(); ++i)
                typical[i] =
                    sum.amounts[i] * std::exp(0.5 * (main[i] * main[i] - sum.covariance(i, i)));
            crossing.find(typical, main, option.strike);
            if (std::fabs(std::exchange(before, crossing.z) - crossing.z) < 1e-3 || ++turns == 30)
                return combination;
            // After the first turn, go halfway: a full step can swing back and forth.
            const Real z = std::clamp(crossing.z, -5.0, 5.0);
            for (Size i = 0; i < main.size(); ++i) {
                const Real part = typical[i] * std::exp(main[i] * (z - 0.5 * main[i]));
                combination[i] = turns == 1 ? part : std::sqrt(part * combination[i]);
            }
        }
        QL_FAIL("the correlations are so negative that no factor drives all fixings: use the "
                "quasi-Monte Carlo engine");
    }

    MinorFactors
    extractMinorFactors(GaussianFactors& factors, const Crossing& crossing, Real target) {
        const Vector& y = crossing.parts;
        const Size n = y.size();
        const Real largest =
            *std::max_element(factors.loadings()[0].begin(), factors.loadings()[0].end());
        for (MinorFactors result;;) {
            const Matrix& r = factors.residual();
            Real v = 0.0;
            Size pivot = 0;
            for (Size i = 0; i < n; ++i) {
                Real row = 0.5 * y[i] * r[i][i] * (1.0 + 0.5 * r[i][i]);
                for (Size j = 0; j < i; ++j)
                    row += y[j] * r[i][j] * (1.0 + 0.5 * r[i][j]);
                v += 2.0 * y[i] * row;
                pivot = y[i] * r[i][i] > y[pivot] * r[pivot][pivot] ? i : pivot;
            }
            const Real share = v / (crossing.slope * crossing.slope);
            result.neglected = beyondVariance(crossing, v, largest) *
                               normalDensity(0.75 * crossing.z / std::sqrt(1.0 + std::fabs(share)));
            if (result.neglected <= target || factors.loadings().size() > maxFactors)
                return result;
            Vector combination(n, 0.0);
            combination[pivot] = 1.0;
            for (int iteration = 0; iteration < 6; ++iteration) {
                const Vector loading = factors.loadingsOf(combination);
                for (Size i = 0; i < loading.size(); ++i)
                    combination[i] = y[i] * loading[i];
            }
            if (!factors.extract(combination))
                return result;
            if (share > 0.15 && result.essential < maxEssentialFactors)
                ++result.essential;
        }
    }

}
