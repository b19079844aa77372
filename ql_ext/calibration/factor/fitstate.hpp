/*! \file fitstate.hpp
    \brief a factor fit's problem, and the point that solves it
*/

#ifndef ql_ext_calibration_factor_fitstate_hpp
#define ql_ext_calibration_factor_fitstate_hpp

#include <ql_ext/calibration/factor/factorassembly.hpp>
#include <ql_ext/calibration/factor/factorerrors.hpp>
#include <ql_ext/calibration/mappedengine.hpp>

namespace QuantLibExt::detail {

    //! It holds only numbers, as they were when it was made.
    struct FitState {
        FitState(const std::vector<CommodityQuotes>&,
                 const Handle<YieldTermStructure>&,
                 Matrix wanted,
                 const FactorFitSettings&);

        FactorQuotes quotes;
        FactorFamily family;
        Matrix correlation;
        Real neighbourCorrelation;
        //! For each commodity: those of its loadings, and the contract of each of its quotes.
        std::vector<std::vector<LoadingPillar>> pillars;
        std::vector<std::vector<Date>> quotedContracts;
        Vector x;
    };

    /*! The model is the one that was made from the state's point. The engine's risk is to the fit's
       quotes in place of the model's parameters, in all but the gammas. */
    ext::shared_ptr<AverageOptionEngine>
    engineThroughFit(const FitState&, const FactorFuturesModel&, Real tolerance);

}

#endif
