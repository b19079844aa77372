/*! \file realisedvols.hpp
    \brief how much outrights and calendar spreads have moved, by their time to expiry
*/

#ifndef ql_ext_calibration_realisedvols_hpp
#define ql_ext_calibration_realisedvols_hpp

#include <ql_ext/calibration/covariancefit.hpp>

namespace QuantLibExt::detail {

    struct RealisedVols {
        explicit RealisedVols(const std::vector<FuturesSettlement>&);

        //! The outrights, or the spreads of one length, within a range of times to expiry.
        struct Band {
            Size monthsApart;
            //! The mean and the standard deviation of the near contract's time to expiry.
            Time time, timeDeviation;
            //! The mean time between the two expiries.
            Time gap;
            //! A year's.
            Real variance;
        };
        //! Those that have enough moves, outrights first.
        std::vector<Band> bands;
        Size days = 0;
        std::vector<Date> leftOut;
    };

}

#endif
