/*! \file claims.hpp
    \brief QuantLib's payoffs as claims, and their checked values
*/

#ifndef ql_ext_methods_transform_claims_hpp
#define ql_ext_methods_transform_claims_hpp

#include <ql_ext/math/inversion/inverter.hpp>
#include <ql_ext/methods/transform/sumtransform.hpp>
#include <ql/payoff.hpp>

namespace QuantLibExt::detail {

    //! A plain vanilla, cash-or-nothing or asset-or-nothing payoff; any other is an error.
    Claim toClaim(const Payoff&);

    //! The claim's value, within the tolerance in the claim's natural unit; throws otherwise.
    Inverse expectation(SumTransform&, Inverter&, const Claim&);

}

#endif
