#include <ql_ext/math/inversion/contour.hpp>
#include <ql_ext/math/vectorexp.hpp>
#include <algorithm>
#include <utility>

namespace QuantLibExt::detail {

    namespace {

        constexpr Size block = 8, maxNodes = 20000;
        // The largest y: |z| has then grown by a factor of 1e17. On a vertical line, the steps are
        // far longer than the integrand's waves well before that.
        constexpr Real maxExtent = 40.0, maxVerticalExtent = 12.0;
        // A term that exceeds the first by this exponent means that the integrand explodes.
        constexpr Real explosion = 12.0;
        // On a vertical line the integrand can come back; look this far in y beyond a lull.
        constexpr Real lookAhead = 2.5;
        // The integrand at the edge of the strip, over that on the contour.
        constexpr Real edgeGrowth = 20.0;

        // exp(L(z) + z gap) for one block of nodes at a time.
        class Powers {
          public:
            Powers(const std::vector<TransformSample>& nodes, Real gap)
            : nodes_(nodes), gap_(gap) {}
            std::pair<Complex, Real> valueAndModulus(Size j) {
                if (j >= end_) {
                    first_ = j;
                    end_ = std::min(j + block, nodes_.size());
                    for (Size k = first_; k < end_; ++k)
                        values_[k - first_] = nodes_[k].value + nodes_[k].z * gap_;
                    exponentiate(values_.data(), moduli_.data(), end_ - first_);
                }
                return {values_[j - first_], moduli_[j - first_]};
            }
            void forget() { end_ = 0; }

          private:
            const std::vector<TransformSample>& nodes_;
            Real gap_;
            Size first_ = 0, end_ = 0;
            std::array<Complex, block> values_;
            std::array<Real, block> moduli_{};
        };

    }

    struct Contour::Sum {
        Real value = 0.0, size = 0.0, tail = infinity, transformError = 0.0, rounding = 0.0;
    };

    // Turned by pi/8 from pi/8, the hyperbola crosses 0.324 s to the side of its bend and 0.383 s
    // to the other.
    Contour::Contour(LogTransform& transform, const Window& window, Real angle, Real accuracy)
    : transform_(&transform), origin_(window.centre - 0.21 * angle * window.radius),
      scale_(2.82 * window.radius), sine_(std::sin(angle)), cosine_(std::cos(angle)),
      strip_(std::fabs(angle)),
      step_(2.0 * pi * (angle == 0.0 ? pi / 16.0 : strip_) /
            std::log(15.0 * edgeGrowth / std::clamp(accuracy, 1e-14, 1e-3))),
      extent_(angle == 0.0 ? maxVerticalExtent : maxExtent) {
        nodes_.reserve(4 * block);
        geometry_.reserve(4 * block);
        terms_.reserve(4 * block);
    }

    void Contour::place(Size index) {
        const Real growth = std::exp(Real(index) * step_);
        const Real sinh = 0.5 * (growth - 1.0 / growth), cosh = 0.5 * (growth + 1.0 / growth);
        const Complex z(origin_ - scale_ * sine_ * (cosh - 1.0), scale_ * cosine_ * sinh);
        const Complex weight =
            Complex(cosine_ * cosh, sine_ * sinh) * (scale_ * step_ / (index == 0 ? 2.0 * pi : pi));
        nodes_[index].z = z;
        geometry_[index] = {weight, std::sqrt(std::norm(weight)), std::sqrt(std::norm(z))};
    }

    bool Contour::extend() {
        const Size size = nodes_.size();
        if (size >= maxNodes || Real(size) * step_ > extent_)
            return false;
        const Size more =
            size == 0 ? 2 * block : block * std::max<Size>(1, Size(0.7 / step_) / block);
        nodes_.resize(size + more);
        geometry_.resize(size + more);
        for (Size j = size; j < size + more; ++j)
            place(j);
        transform_->evaluate(&nodes_[size], more, LogTransform::Node);
        return true;
    }

    void Contour::halveStep() {
        const std::vector<TransformSample> even = nodes_;
        std::vector<TransformSample> odd(even.size());
        step_ /= 2.0;
        nodes_.resize(2 * even.size());
        geometry_.resize(2 * even.size());
        for (Size j = 0; j < nodes_.size(); ++j)
            place(j);
        for (Size j = 0; j < odd.size(); ++j)
            odd[j].z = nodes_[2 * j + 1].z;
        transform_->evaluate(odd.data(), odd.size(), LogTransform::Node);
        for (Size j = 0; j < odd.size(); ++j) {
            nodes_[2 * j] = even[j];
            nodes_[2 * j + 1] = odd[j];
        }
    }

    bool Contour::resolve(Size index) {
        const Real one = 1.0;
        transform_->refine(&nodes_[index], &one, 1, 1e-4);
        transform_->evaluate(&nodes_[index], std::min(block, nodes_.size() - index),
                             LogTransform::Node);
        return nodes_[index].error < 0.5;
    }

    // Adds terms until they are negligible or, failing that, up to the smallest.
    Contour::Sum Contour::scan(const Claim& claim, const Goal& goal) {
        const Real mean = transform_->shape().mean, gap = claim.strike - transform_->shape().centre;
        const Real parity = side() == claim.side ? -claim.parity(mean) : claim.parity(mean);
        // An atom leaves terms that fall no faster than the kernel.
        const Real tailLength = (claim.isContinuous() ? 1.0 : 10.0) / step_;
        terms_.clear();
        Powers powers(nodes_, gap);
        Real running = 0.0, ceiling = infinity, leastTail = infinity;
        Size cut = 0;
        bool quiet = false;
        for (Size j = 0; Real(j) * step_ <= extent_ && (j < nodes_.size() || extend()); ++j) {
            const TransformSample& node = nodes_[j];
            const Real bound = geometry_[j].weightSize * claim.kernelBound(geometry_[j].modulus);
            // The tail gets a tenth of the error that is allowed.
            const Real enough = 0.1 * goal.at(running, parity);
            Complex exponent = node.value + node.z * gap;
            // With an error of a half in its exponent a term means nothing: it must be small or be
            // redone.
            if (!(node.error < 0.5) &&
                !(std::exp(exponent.real() + node.error) * bound * tailLength <= enough)) {
                // Past its smallest term, a vertical line that gets hard to follow is exploding.
                const bool rising = strip_ == 0.0 && j > 2 && (quiet || cut < j);
                if (rising || exponent.real() - node.error > ceiling || !resolve(j))
                    break;
                exponent = node.value + node.z * gap;
                powers.forget();
            }
            if (!(exponent.real() < ceiling))
                break;
            if (j == 0)
                ceiling = exponent.real() + explosion;

            const auto [power, modulus] = powers.valueAndModulus(j);
            Term& term = terms_.emplace_back();
            term.value = power * geometry_[j].weight * claim.kernel(node.z);
            term.size =
                bound * (node.error < 1e-3 ? modulus : std::exp(exponent.real() + node.error));
            term.phase = exponent.imag();
            running += term.value.real();

            // An explosion may begin with a plunge.
            const Real tail =
                std::max(term.size, strip_ == 0.0 && j > 0 ? 0.05 * terms_[j - 1].size : 0.0) *
                tailLength;
            const bool wasQuiet = std::exchange(quiet, j > 1 && tail <= enough);
            if (quiet ? !wasQuiet : tail < leastTail) {
                cut = j + 1;
                leastTail = tail;
            }
            if (quiet && (strip_ > 0.0 || Real(j + 1 - cut) * step_ > lookAhead))
                break;
        }
        return total(cut, leastTail, gap);
    }

    // Keeps so many terms, and adds up their values and errors.
    Contour::Sum Contour::total(Size count, Real tail, Real gap) {
        terms_.resize(count);
        Sum sum;
        sum.tail = tail;
        for (Size j = 0; j < count; ++j) {
            sum.value += terms_[j].value.real();
            sum.size += terms_[j].size;
            sum.transformError += terms_[j].size * std::min(1.0, nodes_[j].error);
            sum.rounding +=
                terms_[j].size * epsilon * (4.0 + geometry_[j].modulus * std::fabs(gap));
        }
        return sum;
    }

    /* The larger of two estimates. One carries the error at twice the step forward at the known
       rate. The other continues each term to the edge of the strip at its local frequency. */
    Real Contour::stepError(const Sum& sum) const {
        const Size count = terms_.size();
        const Real sharpness = strip_ / step_;
        Real alternating = 0.0, edge = 0.0;
        for (Size j = 0; j < count; ++j) {
            alternating += j % 2 == 0 ? terms_[j].value.real() : -terms_[j].value.real();
            const Real turn = j == 0 ? 0.0 : std::fabs(terms_[j].phase - terms_[j - 1].phase);
            if (strip_ > 0.0)
                edge +=
                    terms_[j].size *
                    std::min(4.0, edgeGrowth * std::exp(float(std::clamp(
                                                   (turn - 2.0 * pi) * sharpness, -80.0, 0.0))));
            else if (turn > pi)
                edge += terms_[j].size;
        }
        const Real coarse = std::fabs(alternating);
        const Real rate = std::max(std::exp(-pi * sharpness), coarse / sum.size);
        return std::max(edge, coarse * std::min(1.0, 4.0 * rate));
    }

    // Has the transform refined for the present terms. Returns false if it can do no more.
    bool Contour::sharpenTransform(Real budget) {
        std::vector<Real> sizes(terms_.size());
        std::transform(terms_.begin(), terms_.end(), sizes.begin(),
                       [](const Term& term) { return term.size; });
        const bool refined = transform_->refine(nodes_.data(), sizes.data(), sizes.size(), budget);
        // Some nodes may date from before an earlier refinement, so evaluate in any case.
        transform_->evaluate(nodes_.data(), sizes.size(), LogTransform::Node);
        return refined;
    }

    Inverse Contour::result(const Claim& claim, const Sum& sum, Real discretisation) {
        Inverse inverse;
        inverse.complement = side() != claim.side;
        inverse.value =
            sum.value + (inverse.complement ? claim.parity(transform_->shape().mean) : 0.0);
        inverse.error = discretisation + sum.tail + sum.transformError + sum.rounding;
        // Terms that have swollen a thousandfold are the contour's own fault.
        converged_ = discretisation + sum.tail <= 2.0 * (sum.transformError + sum.rounding) &&
                     sum.size < 1e3 * terms_[0].size;
        inverse.nodes.assign(nodes_.begin(), nodes_.begin() + std::ptrdiff_t(terms_.size()));
        inverse.terms.resize(terms_.size());
        std::transform(terms_.begin(), terms_.end(), inverse.terms.begin(),
                       [](const Term& term) { return term.value; });
        return inverse;
    }

    // Of the error that is allowed, or that cannot be helped, the transform gets a quarter and the
    // step 60%.
    Inverse Contour::integrate(const Claim& claim, const Goal& goal, int maxHalvings) {
        const bool complement = side() != claim.side;
        const Real parity = claim.parity(transform_->shape().mean);
        for (int refinementsLeft = 4;;) {
            const Sum sum = scan(claim, goal);
            const Size count = terms_.size();
            if (count < 2 || !(sum.size > 0.0))
                return {0.0, infinity, complement, {}, {}};
            const Real wanted = goal.at(sum.value, complement ? parity : -parity);
            const Real floor = std::max({wanted, sum.tail, sum.rounding});
            if (sum.transformError > 0.25 * floor && refinementsLeft > 0) {
                refinementsLeft = sharpenTransform(0.1 * floor) ? refinementsLeft - 1 : 0;
                continue;
            }
            const Real discretisation = stepError(sum);
            if (!(discretisation > 0.6 * std::max(floor, sum.transformError)) ||
                maxHalvings-- <= 0 || 2 * count >= maxNodes)
                return result(claim, sum, discretisation);
            nodes_.resize(std::min(nodes_.size(), count + block / 2));
            if (strip_ == 0.0 && sum.tail > wanted)
                extent_ = Real(count) * step_;
            halveStep();
        }
    }

}
