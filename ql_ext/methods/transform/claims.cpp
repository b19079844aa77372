#include <ql_ext/methods/transform/claims.hpp>
#include <ql_ext/methods/transform/transformrisk.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/instruments/payoffs.hpp>

namespace QuantLibExt::detail {

    namespace {

        Inverse invert(SumTransform& transform, Inverter& inverter, const Claim& claim, Real unit) {
            transform.renewAllowance();
            Inverse result = inverter(claim, unit);
            // The curves were copied to about 1e-14, and the centre is known no better.
            result.error += (2e-14 * transform.grossCentre() + epsilon * std::fabs(claim.strike)) *
                            std::fabs(meanSensitivity(claim, result));
            return result;
        }

        // With a strike next to the lower bound, the value keeps its digits if measured from there.
        void polishNearFloor(const SumTransform& transform,
                             const Inverter& inverter,
                             const Claim& claim,
                             Real unit,
                             Inverse& result) {
            const LogTransform::Shape& shape = transform.shape();
            if (!transform.allowsFloor() || !inverter.isAdaptive() ||
                claim.strike - shape.pivot > 1e-4 * (shape.mean - shape.pivot) ||
                result.error <=
                    inverter.tolerance() * std::min(unit, 100.0 * std::fabs(result.value)) +
                        1e-20 * unit)
                return;
            SumTransform fromFloor(transform.dynamics(), transform.sum(), SumTransform::FromFloor);
            Inverter second(fromFloor, inverter.tolerance());
            const Inverse better = invert(fromFloor, second, claim, unit);
            if (better.error < result.error) {
                result.value = better.value;
                result.error = better.error;
            }
        }

    }

    Claim toClaim(const Payoff& payoff) {
        const auto make = [](const StrikedTypePayoff& striked) {
            QL_REQUIRE(striked.optionType() == Option::Call || striked.optionType() == Option::Put,
                       "the option is neither a call nor a put");
            QL_REQUIRE(striked.strike() != Null<Real>(), "the payoff has no strike");
            return Claim{finite("the strike", striked.strike()),
                         striked.optionType() == Option::Call ? 1.0 : -1.0};
        };
        if (const auto* vanilla = dynamic_cast<const PlainVanillaPayoff*>(&payoff))
            return make(*vanilla);
        if (const auto* digital = dynamic_cast<const CashOrNothingPayoff*>(&payoff)) {
            const Claim plain = make(*digital);
            return {plain.strike, plain.side, 0.0,
                    finite("the cash amount", digital->cashPayoff())};
        }
        const auto* asset = dynamic_cast<const AssetOrNothingPayoff*>(&payoff);
        QL_REQUIRE(
            asset != nullptr,
            "the payoff (" << payoff.name()
                           << ") must be plain vanilla, cash-or-nothing or asset-or-nothing");
        const Claim plain = make(*asset);
        return {plain.strike, plain.side, plain.side, plain.strike, 0.0, true};
    }

    Inverse expectation(SumTransform& transform, Inverter& inverter, const Claim& claim) {
        const LogTransform::Shape& shape = transform.shape();
        const Real spot = transform.dynamics().forward(0.0);
        Real unit = claim.slope != 0.0 ? spot : std::fabs(claim.cash);
        if (claim.spike != 0.0)
            unit = 1.0 / (shape.deviation > 0.0 ? shape.deviation : spot);
        if (unit == 0.0)
            return {0.0, 0.0, false, {}, {}};

        Inverse result = invert(transform, inverter, claim, unit);
        polishNearFloor(transform, inverter, claim, unit, result);
        inverter.enforce(result, claim, unit);

        // What pays only gains cannot be worth less than nothing, nor less than its forward.
        if (claim.slope >= 0.0 && claim.cash >= 0.0 && claim.slope * claim.cash == 0.0) {
            const Real least = claim.slope > 0.0 ? std::max(0.0, claim.parity(shape.mean)) : 0.0;
            const Real most = claim.cash > 0.0 ? claim.cash : infinity;
            const Real bounded = std::min(std::max(result.value, least), most);
            QL_REQUIRE(std::fabs(bounded - result.value) <= inverter.tolerance() * unit,
                       "at the strike " << claim.strike << " the formula gives " << result.value
                                        << ", beyond the bound " << bounded
                                        << " that holds in any model: these inputs drive the price "
                                           "below zero. Use a proportional drift and upward jumps");
            result.error += std::fabs(bounded - result.value);
            result.value = bounded;
        }
        return result;
    }

}
