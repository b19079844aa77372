/*! \file impliedvolatility.hpp
    \brief single vols that stand for a price or a curve
*/

#ifndef ql_ext_calibration_impliedvolatility_hpp
#define ql_ext_calibration_impliedvolatility_hpp

#include <ql_ext/instruments/averageoption.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>

namespace QuantLibExt {

    //! The one Black vol, for all contracts, at which the option has the given NPV.
    /*! The model is lognormal with a flat vol and perfect correlation, priced by quadrature; time
        is measured by the forward curve's day counter. For a single fixing this is Black's vol.
    */
    Volatility impliedBlackVolatility(const AveragePriceOption&,
                                      Real npv,
                                      const Handle<ForwardPriceCurve>& forwardCurve,
                                      const Handle<YieldTermStructure>& riskFreeCurve);

    //! The flat square-root vol with the same integral of \f$ \sigma^2 / F \f$ up to the horizon.
    /*! This is method (a) of Fusai, Marena and Roncoroni (2008). */
    Real equivalentFlatVolatility(const SquareRootJumpProcess&, const Date& horizon);

    //! The flat square-root vol that gives the option the same price. This is their method (b).
    Real equivalentFlatVolatility(const ext::shared_ptr<SquareRootJumpProcess>&,
                                  const AverageOption&);

}

#endif
