/*! \file factortransform.hpp
    \brief the log-transform of a constant plus weighted sums of independent factors
*/

#ifndef ql_ext_methods_transform_factortransform_hpp
#define ql_ext_methods_transform_factortransform_hpp

#include <ql_ext/methods/transform/sumtransform.hpp>

namespace QuantLibExt::detail {

    //! Y = mean + for each factor, a weighted sum of its values at the fixing times.
    struct FactorSum : SumLaw {
        struct Factor {
            SampledDynamics dynamics;
            //! In the order of time, and all on the spot.
            WeightedSum sum;
        };
        std::vector<Factor> factors;
        Real mean = 0.0;
        //! The sums of the absolute values of the mean's parts, and of the open fixings' alone.
        Real gross = 0.0, grossOpen = 0.0;

        std::unique_ptr<PriceTransform> transform() const override;
    };

    //! L is the sum of the factors' own. A node's `extras` have their sums too, with the initial
    //! integrand in place of A(0).
    class FactorTransform : public PriceTransform {
      public:
        //! The sum must outlive it.
        explicit FactorTransform(const FactorSum&, Use = Values);

        const Shape& shape() const override { return shape_; }
        void evaluate(TransformSample* samples, Size count, Purpose) override;
        bool refine(const TransformSample* samples,
                    const Real* weights,
                    Size count,
                    Real budget) override;
        Real unit() const override;
        Real grossCentre() const override { return sum_.gross; }
        void renewAllowance() override;

        SumTransform& factor(Size k) { return parts_[k]; }

      private:
        void findShape();
        const FactorSum& sum_;
        Use use_;
        std::vector<SumTransform> parts_;
        std::vector<TransformSample> own_;
        Shape shape_;
    };

}

#endif
