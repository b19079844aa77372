/*! \file transformtask.hpp
    \brief a contract priced by the transform, under the square-root process
*/

#ifndef ql_ext_pricingengines_transform_transformtask_hpp
#define ql_ext_pricingengines_transform_transformtask_hpp

#include <ql_ext/methods/transform/transformrisk.hpp>
#include <ql_ext/pricingengines/contract/settlement.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>

namespace QuantLibExt::detail {

    //! The contract's variable on the process's year fractions, normalized.
    WeightedSum weightedSum(const Contract&, const SquareRootJumpProcess&);
    //! The same, with the process copied up to its horizon.
    ProcessSum processSum(const Contract&, const SquareRootJumpProcess&);

    class TransformTask : public Task {
      public:
        TransformTask(Contract,
                      ext::shared_ptr<SquareRootJumpProcess>,
                      const Inversion&,
                      RiskLevel);
        //! For a calibration, in place of run(): the value and the buckets, without the Greeks.
        void runForFit() { solve(false); }
        Real npv() const { return settlement_.scale() * value_; }
        //! Its entries for the process's vols and parameters.
        Risk parameterRisk() const;

      private:
        void compute() override { solve(risk_ != RiskLevel::None); }
        Findings collect() const override;
        void solve(bool withGreeks);
        void addDeltas(Risk&) const;
        void addParameters(Risk&) const;

        Contract contract_;
        ext::shared_ptr<SquareRootJumpProcess> process_;
        Inversion inversion_;
        RiskLevel risk_;
        Settlement settlement_;
        ProcessSum law_;
        //! Whether the market has futures that could all move equally.
        bool hasFutures_;

        Real value_ = 0.0, error_ = 0.0, mean_ = 0.0, unit_ = 0.0, byStrike_ = 0.0;
        Size nodes_ = 0;
        TransformGreeks greeks_;
        TransformBuckets buckets_;
    };

}

#endif
