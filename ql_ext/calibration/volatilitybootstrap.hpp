/*! \file volatilitybootstrap.hpp
    \brief the square-root vol that reprices at-the-money futures options
*/

#ifndef ql_ext_calibration_volatilitybootstrap_hpp
#define ql_ext_calibration_volatilitybootstrap_hpp

#include <ql_ext/processes/squarerootjumpprocess.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>

namespace QuantLibExt {

    //! The Black vol of an at-the-money option on a futures contract.
    struct FuturesOptionQuote {
        Date optionExpiry;
        Volatility volatility = 0.0;
        //! The contract's last trading day; if null, the option's expiry.
        Date contractExpiry = {};
    };

    //! The piecewise constant vol, with a step at each option's expiry, that reprices each quote.
    /*! The quotes may come in any order. The result is for today's market, and does not follow it.
        If no vol fits a quote, as when the variance before it is already too high, the error names
        the quote; more mean reversion, or fewer jumps, may then help.
    */
    ext::shared_ptr<PiecewiseParameterCurve>
    bootstrapVolatility(const Handle<ForwardPriceCurve>& forwardCurve,
                        std::vector<FuturesOptionQuote> quotes,
                        const MeanReversion& meanReversion = {},
                        const Jumps& jumps = {});

}

#endif
