/*! \file transformtask.hpp
    \brief a contract priced by the transform, under the square-root process
*/

#ifndef ql_ext_pricingengines_transform_transformtask_hpp
#define ql_ext_pricingengines_transform_transformtask_hpp

#include <ql_ext/methods/transform/transformrisk.hpp>
#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql_ext/pricingengines/contract/settlement.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>

namespace QuantLibExt::detail {

    //! The contract's variable on the process's year fractions, normalized.
    WeightedSum weightedSum(const Contract&, const SquareRootJumpProcess&);
    //! The same, with the process copied up to its horizon.
    ProcessSum processSum(const Contract&, const SquareRootJumpProcess&);

    class TransformTask : public PricingTask {
      public:
        TransformTask(Contract,
                      ext::shared_ptr<SquareRootJumpProcess>,
                      const Inversion&,
                      RiskLevel);
        void run() override { solve(risk_ != RiskLevel::None); }
        void report(OneAssetOption::results&) const override;

        //! For a calibration, in place of run(): the value and the buckets, without the Greeks.
        void runForFit() { solve(false); }
        struct ParameterRisk {
            std::vector<Real> quoteVegas;
            Real speed, intensity, jumpScale;
        };
        Real npv() const { return settlement_.scale() * value_; }
        ParameterRisk parameterRisk() const;

      private:
        Real allowedError() const override {
            return std::fabs(settlement_.scale()) * inversion_.tolerance() * unit_;
        }
        void solve(bool withGreeks);
        std::vector<Real> quoteDeltas() const;

        Contract contract_;
        ext::shared_ptr<SquareRootJumpProcess> process_;
        Inversion inversion_;
        RiskLevel risk_;
        Settlement settlement_;
        ProcessSum law_;
        //! Whether the market has futures that could all move equally.
        bool hasFutures_;

        bool done_ = false, negativeDrift_ = false;
        Real value_ = 0.0, error_ = 0.0, mean_ = 0.0, unit_ = 0.0;
        Size nodes_ = 0;
        UnitGreeks greeks_;
        TransformBuckets buckets_;
    };

}

#endif
