/*! \file payoffclaim.hpp
    \brief QuantLib's payoffs as claims
*/

#ifndef ql_ext_methods_payoffclaim_hpp
#define ql_ext_methods_payoffclaim_hpp

#include <ql_ext/math/claim.hpp>
#include <ql/payoff.hpp>

namespace QuantLibExt::detail {

    //! A plain vanilla, cash-or-nothing or asset-or-nothing payoff; any other is an error.
    Claim toClaim(const Payoff&);

}

#endif
