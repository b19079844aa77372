/*! \file volatilitybootstrap.hpp
    \brief the square-root vol that reprices at-the-money futures options
*/

#ifndef ql_ext_calibration_squareroot_volatilitybootstrap_hpp
#define ql_ext_calibration_squareroot_volatilitybootstrap_hpp

#include <ql_ext/calibration/fitreport.hpp>
#include <ql_ext/models/futuresoptionquote.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>

namespace QuantLibExt {

    //! The piecewise constant vol, with a step at each option's expiry, that reprices each quote.
    /*! The quotes may come in any order. The result is for today's market, and does not follow it.
        If no vol fits a quote, as when the variance before it is already too high, the error names
        the quote; more mean reversion, or fewer jumps, may then help. A report, if one is given, is
        filled in.
    */
    ext::shared_ptr<PiecewiseParameterCurve>
    bootstrapVolatility(const Handle<ForwardPriceCurve>& forwardCurve,
                        std::vector<FuturesOptionQuote> quotes,
                        const MeanReversion& meanReversion = {},
                        const Jumps& jumps = {},
                        FitReport* report = nullptr);

}

#endif
