/*! \file swaptask.hpp
    \brief a swap, from the curves of any model
*/

#ifndef ql_ext_pricingengines_contract_swaptask_hpp
#define ql_ext_pricingengines_contract_swaptask_hpp

#include <ql_ext/pricingengines/contract/openprices.hpp>
#include <ql_ext/pricingengines/contract/settlement.hpp>
#include <functional>

namespace QuantLibExt::detail {

    class SwapTask : public Task {
      public:
        /*! `addVols` gives the risk an entry of zero for each of the model's vols, so that a swap's
            lists line up with an option's. */
        SwapTask(const Contract&,
                 std::vector<Underlying>,
                 const Handle<YieldTermStructure>&,
                 RiskLevel,
                 std::function<void(Risk&)> addVols = {});

      private:
        void compute() override {}
        Findings collect() const override;

        OpenPrices prices_;
        Settlement settlement_;
        RiskLevel level_;
        std::function<void(Risk&)> addVols_;
        Real fixedPrice_, known_, average_;
        ShortVector byForward_;
    };

}

#endif
