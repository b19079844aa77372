#include <ql_ext/math/sobolrule.hpp>
#include <ql_ext/math/sparsegrid.hpp>
#include <ql_ext/methods/gaussianfactors.hpp>
#include <algorithm>
#include <iomanip>
#include <memory>
#include <numeric>
#include <utility>

/* Given the other factors, the sum's expectation m(z) rises with the main factor z, so the option
   on it is a closed form at the root of m(z) = K (Curran, 1994; Choi, 2018). The variance v(z)
   that is left adds v phi(z) / (2 m'(z)). A sparse grid then improves on that, by integrating over
   some of the next factors at a time, and taking them out of v. */
namespace QuantLibExt::detail {

    namespace {

        using Vector = std::vector<Real>;
        constexpr Size maxFactors = 60, maxEssentialFactors = 3;

        // The point where the conditional expectation meets the strike.
        struct Crossing {
            Real z = 0.0;
            // Each fixing's part of m(z), and m'(z).
            Vector parts;
            Real slope = 0.0;

            // log m is convex and nearly straight, so Newton's method cannot fail.
            void find(const Vector& means, const Vector& main, Real strike) {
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

            // A bound on what a residual variance v does beyond its first order, over the density.
            Real neglected(Real v, Real largestLoading) const {
                const Real ratio = std::sqrt(std::fabs(v)) / slope,
                           reach = 0.5 + std::fabs(z) + 2.0 * largestLoading;
                return 0.5 * std::fabs(v) / slope * ratio * reach * (1.0 + ratio * reach);
            }
        };

        /* The main factor points to the likeliest state in which the sum meets the strike. Negative
           correlations may need more weight on some fixings, for all to rise with it. */
        Vector mainCombination(const SumOption& option,
                               const GaussianFactors& factors,
                               Crossing& crossing) {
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
                if (std::fabs(std::exchange(before, crossing.z) - crossing.z) < 1e-3 ||
                    ++turns == 30)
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

        struct MinorFactors {
            //! So many explain too much for a correction to stand in for them.
            Size essential = 0;
            //! An estimate of what the rest of the residual does beyond its variance.
            Real neglected = 0.0;
        };

        // Takes out the residual's principal components, weighted at the crossing, while they
        // matter.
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
                result.neglected =
                    crossing.neglected(v, largest) *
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

        // The option given some of the minor factors.
        class ConditionalOption {
          public:
            //! `residual` is the covariance less the main factor's alone.
            ConditionalOption(const SumOption& option,
                              const GaussianFactors& factors,
                              Matrix residual,
                              Crossing crossing)
            : option_(option), loadings_(factors.loadings()), main_(loadings_[0]), n_(main_.size()),
              residual_(std::move(residual)), hedges_(n_), crossing_(std::move(crossing)),
              start_(crossing_.z) {
                for (Size i = 0; i < n_; ++i)
                    hedges_[i] = exercised(main_[i] - start_);
            }

            //! Hedges a call with the whole sum and a put not at all, which leaves a bounded
            //! function.
            void boundPayoff() { hedges_.assign(n_, option_.side > 0.0 ? 1.0 : 0.0); }

            // Less a hedge of mean zero, which keeps put-call parity exact on any grid.
            Real value(const NormalRule::Point& point) {
                moveTo(point);
                const Real z = crossing_.z;
                Real result = correction_ - option_.strike * exercised(-z);
                for (Size i = 0; i < n_; ++i)
                    result += means_[i] * exercised(main_[i] - z) -
                              hedges_[i] * (means_[i] - option_.sum.amounts[i]);
                return result;
            }

            void moveTo(const NormalRule::Point& point) {
                const auto same = [](const NormalRule::Coordinate& x, Size dimension) {
                    return x.dimension == dimension;
                };
                if (excess_.empty() ||
                    !std::equal(point.begin(), point.end(), given_.begin(), given_.end(), same))
                    condition(point);
                else if (point.empty())
                    return;
                means_.assign(n_, 0.0);
                for (const NormalRule::Coordinate& x : point) {
                    const Vector& loading = minorLoading(x);
                    for (Size i = 0; i < n_; ++i)
                        means_[i] += loading[i] * (x.value - 0.5 * loading[i]);
                }
                for (Size i = 0; i < n_; ++i)
                    means_[i] =
                        option_.sum.amounts[i] * (point.empty() ? 1.0 : std::exp(means_[i]));
                crossing_.z = start_;
                crossing_.find(means_, main_, option_.strike);
                multiply(excess_, crossing_.parts, covariances_);
                variance_ = dot(crossing_.parts, covariances_);
                density_ = normalDensity(crossing_.z);
                correction_ = 0.5 * variance_ * density_ / crossing_.slope;
            }

            // Adds the derivatives at the point that was last moved to.
            void addDerivatives(const NormalRule::Point& point,
                                Real weight,
                                SumOptionValue& result,
                                std::vector<Vector>& byLoadings,
                                Matrix& byResidual) {
                const Vector& y = crossing_.parts;
                const Real z = crossing_.z, slope = crossing_.slope, half = 0.5 * density_ / slope;
                // The derivatives in z of m over m', of v, of log(phi / m'), and of the correction.
                Vector tilted(n_), tiltedCovariances;
                Real second = 0.0, third = 0.0, v1 = 0.0, v2 = 0.0;
                for (Size i = 0; i < n_; ++i) {
                    tilted[i] = y[i] * main_[i];
                    second += tilted[i] * main_[i] / slope;
                    third += tilted[i] * main_[i] * main_[i] / slope;
                    v1 += 2.0 * tilted[i] * covariances_[i];
                    v2 += 2.0 * tilted[i] * main_[i] * covariances_[i];
                }
                multiply(excess_, tilted, tiltedCovariances);
                v2 += 2.0 * dot(tilted, tiltedCovariances);
                const Real g1 = -z - second, g2 = -1.0 - third + second * second;
                const Real q1 = half * (v1 + variance_ * g1),
                           q2 = half * (v2 + 2.0 * v1 * g1 + variance_ * (g2 + g1 * g1));
                result.byStrike += weight * (q1 / slope - exercised(-z));
                result.byStrikeTwice += weight * (density_ + (q2 - q1 * second) / slope) / slope;

                for (Size i = 0; i < n_; ++i) {
                    const Real byLogPart = y[i] * (2.0 * half * covariances_[i] -
                                                   (correction_ * main_[i] + q1) / slope);
                    const Real byLogMean =
                        weight * (means_[i] * (exercised(main_[i] - z) - hedges_[i]) + byLogPart);
                    result.byAmount[i] += byLogMean / option_.sum.amounts[i] + weight * hedges_[i];
                    byLoadings[0][i] += weight * (y[i] * (density_ - correction_ / slope) +
                                                  byLogPart * (z - main_[i]));
                    for (const NormalRule::Coordinate& x : point)
                        byLoadings[x.dimension + 1][i] +=
                            byLogMean * (x.value - minorLoading(x)[i]);
                    const Real factor = weight * half * y[i];
                    for (Size j = 0; j < n_; ++j)
                        byResidual[i][j] += factor * y[j] * (1.0 + excess_[i][j]);
                }

                // What a factor explains is missing from the residual.
                const auto explain = [&](Size k) {
                    for (Size i = 0; i < n_; ++i)
                        tilted[i] = y[i] * loadings_[k][i];
                    multiply(excess_, tilted, tiltedCovariances);
                    const Real total = std::accumulate(tilted.begin(), tilted.end(), 0.0);
                    for (Size i = 0; i < n_; ++i)
                        byLoadings[k][i] -=
                            2.0 * weight * half * y[i] * (total + tiltedCovariances[i]);
                };
                explain(0);
                for (const NormalRule::Coordinate& x : point)
                    explain(x.dimension + 1);
            }

          private:
            const Vector& minorLoading(const NormalRule::Coordinate& x) const {
                return loadings_[x.dimension + 1];
            }

            // Sets exp(residual covariance) - 1, given the point's factors.
            void condition(const NormalRule::Point& point) {
                given_.clear();
                for (const NormalRule::Coordinate& x : point)
                    given_.push_back(x.dimension);
                excess_ = residual_;
                for (Size i = 0; i < n_; ++i) {
                    for (const NormalRule::Coordinate& x : point)
                        for (Size j = 0; j <= i; ++j)
                            excess_[i][j] -= minorLoading(x)[i] * minorLoading(x)[j];
                    for (Size j = 0; j <= i; ++j)
                        excess_[i][j] = excess_[j][i] = std::expm1(excess_[i][j]);
                }
            }
            Real exercised(Real x) const {
                return option_.side * normalProbability(option_.side * x);
            }

            const SumOption& option_;
            const std::vector<Vector>& loadings_;
            const Vector& main_;
            Size n_;
            Matrix residual_, excess_;
            std::vector<Size> given_;
            Vector hedges_, means_, covariances_;
            Crossing crossing_;
            Real start_, variance_ = 0.0, density_ = 0.0, correction_ = 0.0;
        };

        // With a total variance of several, so many factors interact that Sobol points do better.
        std::unique_ptr<NormalRule> integrate(ConditionalOption& option,
                                              Size dimensions,
                                              Size essential,
                                              Size fixings,
                                              Real tolerance) {
            const auto value = [&option](const NormalRule::Point& x) { return option.value(x); };
            // About a second's worth.
            const auto budget =
                Size(2e9 / Real(fixings * (fixings + 200) + 500 * dimensions + 2000)) + 500;

            auto grid = std::make_unique<SparseGrid>(dimensions, essential, value, 0.5 * tolerance,
                                                     3 * budget);

            if (grid->error() <= tolerance)
                return grid;
            option.boundPayoff();
            return std::make_unique<SobolRule>(dimensions, value, 1024, 1, tolerance, 3 * budget);
        }

    }

    SumOptionValue quadratureValue(const SumOption& option, Real tolerance) {
        const LognormalSum& sum = option.sum;
        const Size n = sum.size();
        Real certain = 0.0, mean = 0.0, largestVariance = 0.0;
        for (Size i = 0; i < n; ++i) {
            mean += sum.amounts[i];
            certain += sum.covariance(i, i) == 0.0 ? sum.amounts[i] : 0.0;
            largestVariance = std::max(largestVariance, sum.covariance(i, i));
        }
        QL_REQUIRE(largestVariance < 100.0, "a fixing's total variance ("
                                                << largestVariance
                                                << ") is too large: check the vols");
        SumOptionValue result = intrinsicValue(option);
        if (largestVariance < 1e-28 || option.strike <= certain)
            return result;

        // The error estimates are cautious, but cheap to lower: aim well below the tolerance.
        const Real target = 0.1 * tolerance * mean, intrinsic = result.value;
        GaussianFactors factors(sum);
        Crossing crossing;
        factors.extract(mainCombination(option, factors, crossing));
        Matrix residual = factors.residual();
        const MinorFactors others = extractMinorFactors(factors, crossing, target);
        ConditionalOption conditional(option, factors, std::move(residual), std::move(crossing));
        const auto rule = integrate(conditional, factors.loadings().size() - 1, others.essential, n,
                                    9.0 * target);
        const NormalRule& grid = *rule;

        result.value = std::max(grid.value(), intrinsic);
        result.byStrike = 0.0;
        std::fill(result.byAmount.begin(), result.byAmount.end(), 0.0);
        if (option.derivatives) {
            std::vector<Vector> byLoadings(factors.loadings().size(), Vector(n, 0.0));
            Matrix byResidual(n, n, 0.0);
            grid.forEachPoint([&](const NormalRule::Point& x, Real weight) {
                conditional.moveTo(x);
                conditional.addDerivatives(x, weight, result, byLoadings, byResidual);
            });
            factors.chain(byLoadings, std::move(byResidual), result.byCovariance);
        }

        result.error = grid.error() + others.neglected + (result.value - grid.value()) +
                       1e-14 * (mean + option.strike);
        QL_REQUIRE(
            result.error <= tolerance * mean,
            "the tolerance ("
                << tolerance << ") cannot be met; the error is about " << std::setprecision(2)
                << result.error / mean
                << " of the forward: raise the tolerance or use the quasi-Monte Carlo engine");
        return result;
    }

}
