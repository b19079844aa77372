/*! \file factorreport.hpp
    \brief what a factor fit says of itself
*/

#ifndef ql_ext_calibration_factor_factorreport_hpp
#define ql_ext_calibration_factor_factorreport_hpp

#include <ql_ext/calibration/factor/factorjoin.hpp>
#include <ql_ext/calibration/factor/fitstate.hpp>

namespace QuantLibExt::detail {

    //! The errors must have been evaluated at the state's point. `offTheirSmiles` are places.
    FitReport reportOnFit(const FitState&,
                          FactorErrors&,
                          bool hasStopped,
                          const std::vector<Size>& offTheirSmiles);

    //! Adds what was assumed of the covariances, and the correlations that were not reached.
    void addRemarks(FactorFit&, const FitState&, const JoinedModel&);

}

#endif
