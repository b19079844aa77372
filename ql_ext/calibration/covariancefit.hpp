/*! \file covariancefit.hpp
    \brief a curve's covariance, from a history of settlements
*/

#ifndef ql_ext_calibration_covariancefit_hpp
#define ql_ext_calibration_covariancefit_hpp

#include <ql_ext/models/curvecovariance.hpp>
#include <iosfwd>

namespace QuantLibExt {

    //! One contract's price on one day.
    struct FuturesSettlement {
        Date date;
        //! The contract's last trading day.
        Date expiry;
        //! Not a number if there is none.
        Real price;
    };

    //! An estimate with its report. It serves wherever a CurveCovariance does.
    struct CovarianceFit : CurveCovariance {
        //! Of the log of a price, or of the log of a ratio of two.
        struct Vol {
            //! The near contract's mean time to expiry.
            Time timeToExpiry;
            //! To the far contract; zero for an outright.
            Size monthsApart;
            Volatility realised, fitted;
        };
        //! A contract's vol is this times the shape.
        Real scale = 0.0;
        std::vector<Vol> vols = {};
        //! Root mean squares of the logs of the fitted vols over the realised ones.
        Real outrightError = 0.0, spreadError = 0.0;
        //! How many days' moves were used, and the days whose moves were too wild to use.
        Size days = 0;
        std::vector<Date> leftOut = {};
    };

    //! The estimate and its errors, on one line.
    std::ostream& operator<<(std::ostream&, const CovarianceFit&);

    //! Least squares on the logs of the realised vols of outrights and of calendar spreads.
    /*! Spreads of 1, 3, 6 and 12 months are fitted, and not correlations: those all look close to
        one. A move is that of one contract from one day of the history to the next, so a roll is
        none. Settlements may come in any order, and twice if they agree.

        A day is left out if it moves to or from a price that is not positive, or if its largest
        move is over twenty times the median day's.
    */
    CovarianceFit fitCurveCovariance(const std::vector<FuturesSettlement>&);

}

#endif
