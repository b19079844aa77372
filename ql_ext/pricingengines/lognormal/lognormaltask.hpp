/*! \file lognormaltask.hpp
    \brief a contract priced under a lognormal model
*/

#ifndef ql_ext_pricingengines_lognormal_lognormaltask_hpp
#define ql_ext_pricingengines_lognormal_lognormaltask_hpp

#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql_ext/pricingengines/lognormal/lognormalclaims.hpp>
#include <ql_ext/pricingengines/contract/settlement.hpp>

namespace QuantLibExt::detail {

    class LognormalTask : public PricingTask {
      public:
        //! A swap needs no method.
        LognormalTask(Contract,
                      ext::shared_ptr<LognormalBasketModel>,
                      std::shared_ptr<const SumMethod>,
                      RiskLevel);
        LognormalTask(const LognormalTask&) = delete;
        LognormalTask& operator=(const LognormalTask&) = delete;

        void run() override;
        void report(OneAssetOption::results&) const override;
        //! The additional results of QuantLib's TurnbullWakemanAsianEngine, for an outright on one
        //! spot.
        void reportMoments(OneAssetOption::results&) const;

      private:
        Real allowedError() const override {
            return std::fabs(settlement_.scale()) * result_.allowedError;
        }
        void checkAbilities() const;
        void decideBarrier();
        void chooseDirections();
        UnitGreeks greeks() const;
        void reportDeltas(OneAssetOption::results&) const;
        void reportVegas(OneAssetOption::results&) const;
        void reportCorrelations(OneAssetOption::results&) const;

        Contract contract_;
        ext::shared_ptr<LognormalBasketModel> model_;
        std::shared_ptr<const SumMethod> method_;
        RiskLevel risk_;
        Settlement settlement_;
        LognormalTerms terms_;
        SmileRule rule_;
        //! For each claim that is not decided.
        ShortList<std::optional<LocalSmiles>> smiles_;
        //! The prices' changes for a unit of the first leg's spot, then for each commodity's equal
        //! move.
        ShortList<ShortVector> directions_;
        bool hasSpot_ = true;
        //! Whether theta and rho hold a Black-Scholes spot fixed, and its forward's growth in a
        //! day.
        bool holdsSpot_ = false;
        Real dailyCarry_ = 0.0;

        bool done_ = false;
        LognormalRisk result_;
    };

}

#endif
