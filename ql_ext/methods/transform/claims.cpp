#include <ql_ext/methods/transform/claims.hpp>
#include <ql/errors.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        Real paritySlope(const Claim& claim, const Inverse& inverse) {
            return inverse.complement ? claim.side * claim.slope : 0.0;
        }

        Real termsByMean(const std::vector<Complex>& terms,
                         const std::vector<TransformSample>& nodes) {
            Real sum = 0.0;
            for (Size k = 0; k < terms.size(); ++k)
                sum -= (terms[k] * nodes[k].z).real();
            return sum;
        }

        Real unitOf(const PriceTransform& transform, const Claim& claim) {
            const Real deviation = transform.shape().deviation;
            if (claim.spike != 0.0)
                return 1.0 / (deviation > 0.0 ? deviation : transform.unit());
            return claim.slope != 0.0 ? transform.unit() : std::fabs(claim.cash);
        }

        Inverse
        invert(PriceTransform& transform, Inverter& inverter, const Claim& claim, Real unit) {
            transform.renewAllowance();
            Inverse result = inverter(claim, unit);
            // The curves were copied to about 1e-14, and the centre is known no better.
            result.error += (2e-14 * transform.grossCentre() + epsilon * std::fabs(claim.strike)) *
                            std::fabs(meanSensitivity(claim, result));
            return result;
        }

        // Takes the better of the two values. The terms stay the first's, since only they have
        // derivatives.
        void retryFromFloor(const PriceTransform& transform,
                            Real tolerance,
                            const Claim& claim,
                            Real unit,
                            Inverse& result) {
            const std::unique_ptr<PriceTransform> fromFloor = transform.fromFloor();
            if (!fromFloor)
                return;
            Inverter inverter(*fromFloor, tolerance);
            const Inverse better = invert(*fromFloor, inverter, claim, unit);
            if (better.error < result.error) {
                result.value = better.value;
                result.error = better.error;
            }
        }

        // What pays only gains cannot be worth less than nothing, nor less than its forward.
        void keepWithinBounds(const Claim& claim, Real mean, Real tolerance, Inverse& result) {
            if (claim.slope < 0.0 || claim.cash < 0.0 || claim.slope * claim.cash != 0.0)
                return;
            const Real least = claim.slope > 0.0 ? std::max(0.0, claim.parity(mean)) : 0.0;
            const Real most = claim.cash > 0.0 ? claim.cash : infinity;
            const Real bounded = std::min(std::max(result.value, least), most);
            QL_REQUIRE(std::fabs(bounded - result.value) <= tolerance,
                       "at the strike " << claim.strike << " the formula gives " << result.value
                                        << ", beyond the bound " << bounded
                                        << " that holds in any model: these inputs drive the price "
                                           "below zero. Use a proportional drift and upward jumps");
            result.error += std::fabs(bounded - result.value);
            result.value = bounded;
        }

    }

    Real meanSensitivity(const Claim& claim, const Inverse& inverse) {
        return paritySlope(claim, inverse) + termsByMean(inverse.terms, inverse.nodes);
    }

    /* Next to the bound the saddle point is far out, where L cancels against z times the mean.
       Within 1e-4 of the way from the bound to the mean, that takes four digits or more. A result
       needs a hundred times the tolerance as its relative error, unless it is under 1e-20 of the
       unit. */
    bool needsFloor(const LogTransform::Shape& shape,
                    const Claim& claim,
                    const Inverse& result,
                    Real tolerance,
                    Real unit) {
        return shape.boundedBelow &&
               claim.strike - shape.pivot <= 1e-4 * (shape.mean - shape.pivot) &&
               !(result.error <=
                 tolerance * std::min(unit, 100.0 * std::fabs(result.value)) + 1e-20 * unit);
    }

    Inverse expectation(PriceTransform& transform, Inverter& inverter, const Claim& claim) {
        const Real unit = unitOf(transform, claim);
        if (unit == 0.0)
            return {0.0, 0.0, false, {}, {}};
        Inverse result = invert(transform, inverter, claim, unit);
        if (inverter.isAdaptive() &&
            needsFloor(transform.shape(), claim, result, inverter.tolerance(), unit))
            retryFromFloor(transform, inverter.tolerance(), claim, unit, result);
        inverter.enforce(result, claim, unit);
        keepWithinBounds(claim, transform.shape().mean, inverter.tolerance() * unit, result);
        return result;
    }

    Real PayoffValue::byMean() const {
        return perMean + termsByMean(terms, nodes);
    }

    Real PayoffValue::byMeanTwice() const {
        Real sum = 0.0;
        for (Size k = 0; k < terms.size(); ++k)
            sum += (terms[k] * nodes[k].z * nodes[k].z).real();
        return sum;
    }

    PayoffValue expectation(PriceTransform& transform,
                            Inverter& inverter,
                            const std::vector<Claim>& claims,
                            bool byStrike) {
        PayoffValue total;
        for (const Claim& claim : claims) {
            Inverse part = expectation(transform, inverter, claim);
            total.value += part.value;
            total.error += part.error;
            total.perMean += paritySlope(claim, part);
            if (byStrike)
                total.byStrike -= claim.strikePerStrike * meanSensitivity(claim, part);
            if (byStrike && claim.cashPerStrike != 0.0)
                total.byStrike +=
                    claim.cashPerStrike * inverter({claim.strike, claim.side, 0.0, 1.0}, 1.0).value;
            if (total.nodes.empty()) {
                total.nodes = std::move(part.nodes);
                total.terms = std::move(part.terms);
            } else {
                total.nodes.insert(total.nodes.end(), part.nodes.begin(), part.nodes.end());
                total.terms.insert(total.terms.end(), part.terms.begin(), part.terms.end());
            }
        }
        return total;
    }

}
