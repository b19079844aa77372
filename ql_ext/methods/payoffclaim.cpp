#include <ql_ext/methods/payoffclaim.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/instruments/payoffs.hpp>

namespace QuantLibExt::detail {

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
        return {plain.strike, plain.side, plain.side, plain.strike, 0.0, 1.0};
    }

}
