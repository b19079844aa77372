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
        std::unique_ptr<PricingTask> makeTask(detail::Contract&&) const override;
        ext::shared_ptr<LognormalBasketModel> market_;
        RiskLevel risk_;
    };

    namespace detail {

        //! The curves as a model without vols, which is all that a swap needs.
        ext::shared_ptr<LognormalBasketModel>
        swapMarket(const std::vector<std::pair<std::string, Handle<ForwardPriceCurve>>>&,
                   Handle<YieldTermStructure>,
                   const FuturesDynamics&);

    }

}

#endif
