#include <ql_ext/models/futuresoptionquote.hpp>
#include <ql_ext/termstructures/deltastrike.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    Real FuturesOptionQuote::strikeAt(Real forward, Time t) const {
        detail::positive("the price of a contract with a Black vol", forward);
        if (delta == Null<Real>())
            return strike == Null<Real>() ? forward : detail::positive("the strike", strike);
        QL_REQUIRE(strike == Null<Real>(),
                   "it has both a strike (" << strike << ") and a delta (" << delta << ")");
        return forward * detail::moneynessOfDelta(delta, volatility * std::sqrt(t));
    }

}
