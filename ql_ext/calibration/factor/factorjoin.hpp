/*! \file factorjoin.hpp
    \brief the common shares at which each expiry's spread option has its commodities' correlation
*/

#ifndef ql_ext_calibration_factor_factorjoin_hpp
#define ql_ext_calibration_factor_factorjoin_hpp

#include <ql_ext/calibration/factor/factorassembly.hpp>

namespace QuantLibExt::detail {

    struct JoinedModel {
        ext::shared_ptr<FactorFuturesModel> model;
        //! Of the correlations that its spread options imply, over the expiries.
        Matrix mean, lowest, highest;
    };

    //! As near to the correlations as the factors can come.
    JoinedModel
    joinCommodities(const FactorAssembly&, const FactorQuotes&, const Matrix& correlation);

}

#endif
