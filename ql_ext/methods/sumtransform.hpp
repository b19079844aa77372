/*! \file sumtransform.hpp
    \brief the log-transform of a weighted sum under the square-root model
*/

#ifndef ql_ext_methods_sumtransform_hpp
#define ql_ext_methods_sumtransform_hpp

#include <ql_ext/math/logtransform.hpp>
#include <ql_ext/methods/mesh.hpp>

namespace QuantLibExt::detail {

    //! Runs the kernel on a mesh that it refines. The dynamics and normalized sum must outlive it.
    class SumTransform : public LogTransform {
      public:
        //! With `shifts`, nodes carry the derivative of L to all vols at once.
        SumTransform(const SampledDynamics&, const WeightedSum&, bool shifts);

        const Shape& shape() const override { return shape_; }
        void evaluate(TransformSample* samples, Size count, Purpose) override;
        bool refine(const TransformSample* samples,
                    const Real* weights,
                    Size count,
                    Real budget) override;

        //! Makes L the log of E[exp(-z (Y - E[Y]) - gamma (S - E[S]))], at the last observation.
        void setTerminal(const Complex& gamma) { terminal_ = gamma; }

        const SampledDynamics& dynamics() const { return dynamics_; }
        const WeightedSum& sum() const { return sum_; }
        const Mesh& mesh() const { return mesh_; }
        kernel::Problem problem(const Mesh::Coefficients&) const;
        //! The sum of the absolute values of the parts of E[Y], which bounds its rounding error.
        Real grossMean() const { return grossMean_; }

      private:
        void findShape();
        const SampledDynamics& dynamics_;
        const WeightedSum& sum_;
        Mesh mesh_;
        kernel::JumpLaw law_;
        Shape shape_;
        Complex terminal_;
        Real grossMean_ = 0.0;
        bool shifts_;
    };

}

#endif
