/*! \file volatilitysolver.hpp
    \brief what the calibrations share: one price from an engine, and the vol that gives a price
*/

#ifndef ql_ext_calibration_volatilitysolver_hpp
#define ql_ext_calibration_volatilitysolver_hpp

#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>
#include <functional>

namespace QuantLibExt::detail {

    //! Prices the option without touching its own engine.
    OneAssetOption::results resultsOf(const AverageOption&, const AverageOptionEngine&);

    //! The same in the lognormal model with one flat vol and perfect correlation.
    OneAssetOption::results blackResults(const AverageOption&,
                                         Volatility,
                                         const Handle<ForwardPriceCurve>&,
                                         const Handle<YieldTermStructure>&);

    /*! The vol from 0 to `highest` at which a price that is monotone in it meets the target. If
        there is none, the error starts with `subject`. */
    Real solveForVolatility(const std::function<Real(Real)>& price,
                            Real target,
                            Real guess,
                            Real highest,
                            const std::string& subject);

}

#endif
