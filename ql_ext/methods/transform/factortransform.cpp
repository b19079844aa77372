#include <ql_ext/methods/transform/factortransform.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    std::unique_ptr<PriceTransform> FactorSum::transform() const {
        return std::make_unique<FactorTransform>(*this);
    }

    FactorTransform::FactorTransform(const FactorSum& sum, Use use) : sum_(sum), use_(use) {
        parts_.reserve(sum.factors.size());
        for (const FactorSum::Factor& factor : sum.factors)
            parts_.emplace_back(factor.dynamics, factor.sum, use);
        findShape();
    }

    /* Far out, a skewed factor's L is a line with the slope weight / skew. With a small skew that
       line starts only where the integrand has long been spent, and until then the factor is as
       good as Gaussian, and only its jumps' compensation adds a slope. The integrand is spent at
       |z| of about eight over the deviation, and the line starts at about twice its slope over the
       factor's variance. */
    void FactorTransform::findShape() {
        shape_ = {sum_.mean, 0.0, sum_.mean, sum_.mean, true, true, true};
        for (const SumTransform& part : parts_) {
            const Shape& own = part.shape();
            shape_.deviation = std::hypot(shape_.deviation, own.deviation);
            shape_.boundedBelow = shape_.boundedBelow && (own.boundedBelow || own.deviation == 0.0);
            shape_.bends = shape_.bends && own.bends;
            shape_.realSingularities = shape_.realSingularities && own.realSingularities;
        }
        if (shape_.deviation < 1e-20 * sum_.gross)
            shape_.deviation = 0.0;
        for (const SumTransform& part : parts_) {
            const Shape& own = part.shape();
            if (own.deviation == 0.0)
                continue;
            const Real skew = part.dynamics().skew, weight = own.mean - own.pivot;
            Real gross = 0.0;
            for (const WeightedSum::Term& term : part.sum().terms)
                gross += std::fabs(term.weight);
            const bool isLine =
                shape_.boundedBelow ||
                gross * shape_.deviation < 8.0 * std::fabs(skew) * own.deviation * own.deviation;
            shape_.pivot -= isLine ? weight / skew : part.compensation();
        }
    }

    Real FactorTransform::unit() const {
        const Real size = std::max(sum_.grossOpen, shape_.deviation);
        return size > 0.0 ? size : std::max(sum_.gross, 1.0);
    }

    void FactorTransform::renewAllowance() {
        for (SumTransform& part : parts_)
            part.renewAllowance();
    }

    void FactorTransform::evaluate(TransformSample* samples, Size count, Purpose purpose) {
        own_.resize(count);
        for (Size k = 0; k < count; ++k)
            own_[k] = samples[k] = {samples[k].z, {}, 0.0, true, {}};
        for (SumTransform& part : parts_) {
            part.evaluate(own_.data(), count, purpose);
            const SumTransform::InitialIntegrand integrand = part.initialIntegrand();
            for (Size k = 0; k < count; ++k) {
                TransformSample& sample = samples[k];
                sample.value += own_[k].value;
                sample.error += own_[k].error;
                sample.exists = sample.exists && own_[k].exists;
                if (use_ == Values || purpose == Probe)
                    continue;
                sample.extras[kernel::VolatilityShift] += own_[k].extras[kernel::VolatilityShift];
                sample.extras[kernel::InitialExponent] +=
                    integrand(own_[k].extras[kernel::InitialExponent]);
            }
        }
    }

    bool FactorTransform::refine(const TransformSample* samples,
                                 const Real* weights,
                                 Size count,
                                 Real budget) {
        bool changed = false;
        for (SumTransform& part : parts_)
            changed = part.refine(samples, weights, count, budget / Real(parts_.size())) || changed;
        return changed;
    }

}
