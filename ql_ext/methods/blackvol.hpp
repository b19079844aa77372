/*! \file blackvol.hpp
    \brief Black's formula, undiscounted and in total standard deviations
*/

#ifndef ql_ext_methods_blackvol_hpp
#define ql_ext_methods_blackvol_hpp

#include <ql_ext/types.hpp>
#include <ql/pricingengines/blackformula.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    //! A call for a side of 1, and a put for -1.
    inline Real blackValue(Real forward, Real strike, Real deviation, Real side) {
        return blackFormula(side > 0.0 ? Option::Call : Option::Put, strike, forward, deviation);
    }

    inline Real blackVega(Real forward, Real strike, Real deviation) {
        return blackFormulaStdDevDerivative(strike, forward, deviation);
    }

    //! A value beyond Black's bounds, which a model with negative prices can give, gets 0 or 10.
    inline Real
    impliedDeviation(Real value, Real forward, Real strike, Real side, Real guess = Null<Real>()) {
        if (value <= std::max(0.0, side * (forward - strike)) + 1e-14 * forward)
            return 0.0;
        if (value >= (side > 0.0 ? forward : strike) * (1.0 - 1e-6))
            return 10.0;
        return blackFormulaImpliedStdDev(side > 0.0 ? Option::Call : Option::Put, strike, forward,
                                         value, 1.0, 0.0, guess, 1e-11, 200);
    }

}

#endif
