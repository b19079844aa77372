#include <ql_ext/math/inversion/lineinversion.hpp>
#include <ql_ext/math/inversion/realaxis.hpp>
#include <ql/errors.hpp>
#include <ql/math/fastfouriertransform.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        /* Samples z = abscissa + i k step so that exp(L - L(abscissa)) / |z|^2 sums accurately.
           A true distribution's transform is largest on the real axis; if this one grows beyond
           that, the samples end at the smallest. */
        std::vector<TransformSample>
        sampleLine(LogTransform& transform, Real abscissa, Real step, Size count, Real accuracy) {
            std::vector<TransformSample> nodes(count);
            for (Size k = 0; k < count; ++k)
                nodes[k].z = Complex(abscissa, Real(k) * step);
            transform.evaluate(nodes.data(), count, LogTransform::Node);
            for (int pass = 0; pass < 3; ++pass) {
                std::vector<Real> weights;
                const Real top = nodes[0].value.real(), first = std::norm(nodes[1].z);
                for (const TransformSample& node : nodes) {
                    if (node.value.real() - node.error > top + 1.0 ||
                        !std::isfinite(node.value.real()))
                        break;
                    weights.push_back(
                        std::exp(std::min(0.0, node.value.real() + node.error - top)) * first /
                        std::max(first, std::norm(node.z)));
                }
                if (weights.size() < nodes.size() && weights.size() > 2)
                    nodes.resize(Size(std::min_element(weights.begin() + 2, weights.end()) -
                                      weights.begin()) +
                                 1);
                weights.resize(nodes.size(), 1.0);
                if (!transform.refine(nodes.data(), weights.data(), nodes.size(), accuracy))
                    break;
                transform.evaluate(nodes.data(), nodes.size(), LogTransform::Node);
            }
            return nodes;
        }

        // Collects terms that are a coefficient times exp(L(z) + z shift), and their errors.
        class Series {
          public:
            Series(const std::vector<TransformSample>& nodes, Real shift) : shift_(shift) {
                result_.nodes = nodes;
                result_.error = 0.0;
            }
            void add(const Complex& coefficient, Real coefficientBound) {
                const TransformSample& node = result_.nodes[result_.terms.size()];
                const Complex exponent = node.value + node.z * shift_;
                result_.terms.push_back(coefficient * std::exp(exponent));
                result_.value += result_.terms.back().real();
                sizes_.push_back(coefficientBound * std::exp(exponent.real() + node.error));
                result_.error += sizes_.back() * (std::min(1.0, node.error) +
                                                  epsilon * (4.0 + std::abs(node.z * shift_)));
            }
            // If the terms fall at least as 1 / k^2, the last half outweighs all that would follow.
            Real truncation(const Claim& claim) const {
                Real sum = 0.0;
                for (Size k = sizes_.size() / 2; k < sizes_.size(); ++k)
                    sum += sizes_[k];
                return sum * (claim.isContinuous() ? 1.0 : 4.0);
            }
            Inverse finish(const Claim& claim, Real side, Real mean, Real otherErrors) {
                result_.complement = side != claim.side;
                result_.value += result_.complement ? claim.parity(mean) : 0.0;
                result_.error += otherErrors;
                return std::move(result_);
            }

          private:
            Real shift_;
            Inverse result_;
            std::vector<Real> sizes_;
        };

        Claim struckAt(Claim claim, Real strike) {
            claim.strike = strike;
            return claim;
        }

        // Lagrange interpolation at x from `count` points of a periodic grid on the integers.
        Real interpolate(const std::vector<Real>& grid, Real x, long count) {
            const long first = std::lround(std::floor(x)) - count / 2 + 1, size = long(grid.size());
            Real sum = 0.0;
            for (long i = first; i < first + count; ++i) {
                Real weight = 1.0;
                for (long j = first; j < first + count; ++j)
                    weight *= j == i ? 1.0 : (x - Real(j)) / Real(i - j);
                sum += weight * grid[Size((i % size + size) % size)];
            }
            return sum;
        }

    }

    // The binomial average of the partial sums from `terms` on, as a weight for each term.
    std::vector<Real> EulerInversion::summationWeights(Size terms, Size size) const {
        std::vector<Real> weights(size, 0.0);
        std::fill_n(weights.begin(), terms + 1, 1.0);
        Real binomial = std::ldexp(1.0, -int(averagedTerms_)), above = 0.0;
        for (Size j = averagedTerms_; j > 0; --j) {
            above += binomial;
            weights[terms + j] = above;
            binomial *= Real(j) / Real(averagedTerms_ - j + 1);
        }
        return weights;
    }

    Inverse EulerInversion::invert(const Claim& claim, Real tolerance) {
        const LogTransform::Shape& shape = transform_.shape();
        QL_REQUIRE(shape.boundedBelow,
                   "the Euler inversion needs a variable with a lower bound, which an average "
                   "strike and downward jumps do not have: use another inversion");
        const Real distance = claim.strike - shape.pivot;
        if (distance <= 0.0)
            return Series({}, 0.0).finish(claim, -1.0, shape.mean,
                                          tailBound(transform_, claim, -1.0));

        // A second sum, three times as long, measures the first one's truncation.
        const Size count = 3 * (terms_ + averagedTerms_) + 1;
        const Real step = pi / distance, abscissa = 0.5 * abscissa_ / distance;
        const std::vector<Real> weights = summationWeights(terms_, count);
        const std::vector<Real> longer = summationWeights(count - averagedTerms_ - 1, count);
        const Real size = std::exp(0.5 * abscissa_) * claim.kernelBound(abscissa) * step;
        const auto nodes = sampleLine(transform_, abscissa, step, count, 1e-3 * tolerance / size);
        if (nodes.size() < count)
            return {};

        Series series(nodes, claim.strike - shape.mean);
        Real difference = 0.0;
        for (Size k = 0; k < count; ++k) {
            const Complex coefficient =
                claim.kernel(nodes[k].z) * (step / (k == 0 ? 2.0 * pi : pi));
            series.add(coefficient * weights[k], std::abs(coefficient) * weights[k]);
            difference +=
                (longer[k] - weights[k]) *
                (coefficient * std::exp(nodes[k].value + nodes[k].z * (claim.strike - shape.mean)))
                    .real();
        }
        // The rule adds exp(-j A) times the value at 2 j + 1 times the distance.
        const Real damping = std::exp(-abscissa_);
        const Real aliasing = damping / ((1.0 - damping) * (1.0 - damping)) *
                              (3.0 * distance * std::fabs(claim.slope) + std::fabs(claim.cash) +
                               std::fabs(claim.spike) / shape.deviation);
        return series.finish(claim, -1.0, shape.mean, 3.0 * std::fabs(difference) + aliasing);
    }

    void CarrMadanInversion::placeNodes(Real tolerance) {
        const LogTransform::Shape& shape = transform_.shape();
        const Window window = findWindow(transform_, Claim{shape.mean}, 1.0, 0.0);
        damping_ = 0.4 * (std::fabs(window.centre) + window.radius);
        QL_REQUIRE(damping_ > 0.0,
                   "the Carr-Madan inversion finds no damping at which the transform exists");
        // A longer period lessens aliasing and shortens the line; few points get a shorter one.
        period_ = std::min(26.0, 6.0 + Real(points_) / 12.0) / damping_;
        nodes_ = sampleLine(transform_, -damping_, 2.0 * pi / period_, points_,
                            1e-3 * std::min(1e-6, tolerance * damping_));
    }

    void CarrMadanInversion::transformToGrid(const Claim& claim) {
        const Real gap = claim.strike - transform_.shape().mean;
        std::vector<Complex> input(points_), output(points_);
        for (Size k = 0; k < nodes_.size(); ++k)
            input[k] = std::exp(nodes_[k].value + nodes_[k].z * gap) * claim.kernel(nodes_[k].z) *
                       ((k == 0 ? 1.0 : 2.0) / period_);
        FastFourierTransform(Size(std::lround(std::log2(Real(points_)))))
            .inverse_transform(input.begin(), input.end(), output.begin());
        grid_.resize(points_);
        std::transform(output.begin(), output.end(), grid_.begin(),
                       [](const Complex& x) { return x.real(); });
        gridClaim_ = claim;
    }

    Inverse CarrMadanInversion::invert(const Claim& claim, Real tolerance) {
        const Real mean = transform_.shape().mean;
        if (nodes_.empty())
            placeNodes(tolerance);
        if (grid_.empty() || claim.slope != gridClaim_.slope || claim.spike != gridClaim_.spike ||
            claim.side * claim.cash != gridClaim_.side * gridClaim_.cash ||
            std::fabs(claim.strike - gridClaim_.strike) * damping_ > 5.0)
            transformToGrid(claim);

        // The terms at this strike serve the error estimate and the derivatives.
        Series series(nodes_, claim.strike - mean);
        for (Size k = 0; k < nodes_.size(); ++k) {
            const Real weight = (k == 0 ? 1.0 : 2.0) / period_;
            series.add(weight * claim.kernel(nodes_[k].z),
                       weight * claim.kernelBound(std::abs(nodes_[k].z)));
        }
        const Real farBelow = std::fabs(claim.slope) * (period_ + std::fabs(claim.strike - mean)) +
                              std::fabs(claim.cash) + std::fabs(claim.spike) * damping_;
        const Real growth = std::exp(damping_ * period_);
        const Window above = findWindow(transform_, struckAt(claim, claim.strike + period_), 1.0,
                                        1e-6 * tolerance / growth);
        const Real aliasing = 1.5 * (farBelow / growth + above.bound(claim) * growth);
        Inverse result = series.finish(claim, 1.0, mean, series.truncation(claim) + aliasing);

        const Real offset = claim.strike - gridClaim_.strike;
        const Real fromGrid =
            interpolate(grid_, offset * Real(points_) / period_, 8) * std::exp(-damping_ * offset) +
            (result.complement ? claim.parity(mean) : 0.0);
        result.error += std::fabs(fromGrid - result.value);
        result.value = fromGrid;
        return result;
    }

    void CosineInversion::placeNodes(Real tolerance) {
        const std::array<Real, 4> c = cumulants(transform_);
        const Real radius = range_ * std::sqrt(c[1] + std::sqrt(std::fabs(c[3])));
        low_ = c[0] - radius;
        high_ = c[0] + radius;
        for (const Real side : {-1.0, 1.0}) {
            massOutside_ += tailBound(transform_, {c[0] + side * radius, side, 0.0, 1.0}, side);
            distanceOutside_ += tailBound(transform_, {c[0] + side * radius, side}, side);
        }
        nodes_ = sampleLine(transform_, 0.0, pi / (high_ - low_), terms_,
                            1e-3 * std::min(1e-6, tolerance / radius));
    }

    Inverse CosineInversion::invert(const Claim& claim, Real tolerance) {
        const Real mean = transform_.shape().mean;
        if (nodes_.empty())
            placeNodes(tolerance);

        // The coefficients are those of the part below the strike, which is bounded on the range.
        const Real width = high_ - low_, reach = std::clamp(claim.strike - low_, 0.0, width);
        const Real beyond = std::max(claim.strike - high_, 0.0);
        const Real cash = claim.slope * beyond - claim.side * claim.cash;
        const Real spike = reach > 0.0 && reach < width ? claim.spike : 0.0;
        Series series(nodes_, low_ - mean);
        const Real first = (0.5 * claim.slope * reach * reach + cash * reach + spike) / width;
        series.add(first, std::fabs(first));
        for (Size k = 1; k < nodes_.size(); ++k) {
            const Real u = nodes_[k].z.imag(), cosine = std::cos(u * reach);
            const Real coefficient = claim.slope * (1.0 - cosine) / (u * u) +
                                     cash * std::sin(u * reach) / u + spike * cosine;
            series.add(2.0 * coefficient / width, 4.0 * claim.kernelBound(u) / width);
        }
        // The series sees what lies outside the range as if it were mirrored into it.
        const Real mirrored =
            2.0 * std::fabs(claim.slope) * distanceOutside_ +
            (std::fabs(claim.cash) + std::fabs(claim.spike) / transform_.shape().deviation) *
                massOutside_;
        return series.finish(claim, -1.0, mean, series.truncation(claim) + mirrored);
    }

}
