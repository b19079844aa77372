/*! \file factortask.hpp
    \brief a contract priced by the transform, under the factor model
*/

#ifndef ql_ext_pricingengines_transform_factortask_hpp
#define ql_ext_pricingengines_transform_factortask_hpp

#include <ql_ext/methods/transform/transformrisk.hpp>
#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql_ext/pricingengines/transform/factorterms.hpp>
#include <ql_ext/pricingengines/contract/settlement.hpp>

namespace QuantLibExt::detail {

    class FactorTask : public PricingTask {
      public:
        FactorTask(Contract, ext::shared_ptr<FactorFuturesModel>, const Inversion&, RiskLevel);
        void run() override;
        void report(OneAssetOption::results&) const override;

      private:
        //! An at-the-money option whose vol the value depends on.
        struct Anchor {
            Size commodity, place;
            FactorTerms option;
            Real strike;
            //! For each price, the share of its loadings that is interpolated from this contract's.
            std::vector<Real> shares;
            //! By how much of themselves the contract's loadings rise with the option's Black vol.
            Real logScalePerVol = 0.0;
        };
        void readAnchors(Size commodity);
        Real allowedError() const override {
            return std::fabs(settlement_.scale()) * inversion_.tolerance() * unit_;
        }
        void findGreeks(const PayoffValue&);
        std::vector<std::vector<Real>> byLoadings() const;
        void reportDeltas(OneAssetOption::results&,
                          const std::vector<std::vector<Real>>& byLoading) const;
        void reportVegas(OneAssetOption::results&,
                         const std::vector<std::vector<Real>>& byLoading) const;
        void reportFactors(OneAssetOption::results&,
                           const std::vector<std::vector<Real>>& byLoading) const;

        Contract contract_;
        ext::shared_ptr<FactorFuturesModel> model_;
        Inversion inversion_;
        RiskLevel risk_;
        Settlement settlement_;
        FactorTerms terms_;
        std::vector<Anchor> anchors_;

        bool done_ = false;
        Real value_ = 0.0, error_ = 0.0, unit_ = 0.0, byMean_ = 0.0, negativeChance_ = notANumber;
        Size nodes_ = 0;
        UnitGreeks greeks_;
        //! For each of the sum's factors.
        std::vector<TransformBuckets> buckets_;
    };

}

#endif
