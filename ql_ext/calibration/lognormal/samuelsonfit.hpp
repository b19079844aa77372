/*! \file samuelsonfit.hpp
    \brief the Samuelson shape that explains a term structure of Black vols
*/

#ifndef ql_ext_calibration_lognormal_samuelsonfit_hpp
#define ql_ext_calibration_lognormal_samuelsonfit_hpp

#include <ql_ext/methods/lognormal/samuelsonshape.hpp>
#include <ql_ext/calibration/fitreport.hpp>
#include <ql_ext/models/futuresoptionquote.hpp>
#include <ql/time/daycounter.hpp>

namespace QuantLibExt {

    struct SamuelsonFit {
        SamuelsonShape shape;
        //! The factor C of the shape that all contracts share.
        Real scale = 0.0;
        //! For each quote, the fitted Black vol less the quoted one.
        std::vector<Real> errors;
        FitReport report = {};
    };

    //! The least-squares fit of \f$ C (level + e^{-decay (T - u)}) \f$ to three or more Black vols.
    /*! LognormalFuturesModel takes the shape, and matches each quote exactly with its own C. Vols
        that do not fall with expiry give a flat shape. Weights multiply the squared errors. The
        quotes' strikes are not read: give one for each option, at the money.
    */
    SamuelsonFit fitSamuelsonShape(const std::vector<FuturesOptionQuote>& quotes,
                                   const DayCounter& dayCounter,
                                   const std::vector<Real>& weights = {});

}

#endif
