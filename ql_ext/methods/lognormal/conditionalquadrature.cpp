#include <ql_ext/math/quadrature/sobolrule.hpp>
#include <ql_ext/math/quadrature/sparsegrid.hpp>
#include <ql_ext/methods/lognormal/factorchoice.hpp>
#include <algorithm>
#include <iomanip>
#include <memory>
#include <numeric>

/* Given the other factors, the sum's expectation m(z) rises with the main factor z, so the option
   on it is a closed form at the root of m(z) = K (Curran, 1994; Choi, 2018). The variance v(z)
   that is left adds v phi(z) / (2 m'(z)). A sparse grid then improves on that, by integrating over
   some of the next factors at a time, and taking them out of v. */
namespace QuantLibExt::detail {

    namespace {

        using Vector = std::vector<Real>;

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
