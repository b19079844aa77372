/*! \file averageswapengine.hpp
    \brief swaps on averages, from the curves alone
*/

#ifndef ql_ext_pricingengines_averageswapengine_hpp
#define ql_ext_pricingengines_averageswapengine_hpp

#include <ql_ext/models/lognormalbasketmodel.hpp>
#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql_ext/pricingengines/contract/engineoptions.hpp>

namespace QuantLibExt {

    //! Prices an AverageSwap, with the same risk as the options' engines give.
    /*! Its delta() is to an equal move of all of the first leg's futures. */
    class AverageSwapEngine : public AverageOptionEngine {
      public:
        AverageSwapEngine(const Handle<ForwardPriceCurve>& forwardCurve,
                          Handle<YieldTermStructure> riskFreeCurve,
                          RiskLevel risk = RiskLevel::Greeks);
        //! With a curve for each commodity and exchange rate, by name.
        AverageSwapEngine(
            const std::vector<std::pair<std::string, Handle<ForwardPriceCurve>>>& forwardCurves,
            Handle<YieldTermStructure> riskFreeCurve,
            RiskLevel risk = RiskLevel::Greeks);

      private:
        std::unique_ptr<detail::Task> makeTask(detail::Contract&&) const override;

        std::vector<std::pair<std::string, Handle<ForwardPriceCurve>>> curves_;
        Handle<YieldTermStructure> riskFree_;
        RiskLevel risk_;
    };

}

#endif
