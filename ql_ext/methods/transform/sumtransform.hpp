/*! \file sumtransform.hpp
    \brief the log-transform of a weighted sum under the square-root model
*/

#ifndef ql_ext_methods_transform_sumtransform_hpp
#define ql_ext_methods_transform_sumtransform_hpp

#include <ql_ext/math/inversion/logtransform.hpp>
#include <ql_ext/methods/transform/mesh.hpp>

namespace QuantLibExt::detail {

    //! Runs the kernel on a mesh that it refines. The dynamics and normalized sum must outlive it.
    class SumTransform : public LogTransform {
      public:
        enum Use {
            Values,
            //! Nodes carry the derivative of L to all vols at once.
            Greeks,
            //! The same, and the derivative to an intensity of zero must exist too.
            Buckets,
            //! Values that are centred on the lower bound. See allowsFloor().
            FromFloor
        };
        SumTransform(const SampledDynamics&, const WeightedSum&, Use = Values);

        const Shape& shape() const override { return shape_; }
        void evaluate(TransformSample* samples, Size count, Purpose) override;
        bool refine(const TransformSample* samples,
                    const Real* weights,
                    Size count,
                    Real budget) override;

        //! Makes L the log of E[exp(-z (Y - E[Y]) - gamma (S - E[S]))], at the last observation.
        void setTerminal(const Complex& gamma) { terminal_ = gamma; }

        //! The work that refinement may add is limited, so that no input hangs. This renews it.
        void renewAllowance() { extraWork_ = 0.0; }

        const SampledDynamics& dynamics() const { return dynamics_; }
        const WeightedSum& sum() const { return sum_; }
        const Mesh& mesh() const { return mesh_; }
        kernel::Problem problem(const Mesh::Coefficients&) const;
        //! The sum of the absolute values of the centre's parts, which bounds its rounding error.
        Real grossCentre() const { return grossCentre_; }
        //! Whether every node so far was evaluated on the present mesh.
        bool nodesAreCurrent() const {
            return pointsAtFirstNode_ == mesh_.coefficients().points.size();
        }
        bool allowsFloor() const {
            return shape_.boundedBelow && dynamics_.proportional &&
                   dynamics_.intensityPerPrice == 0.0 && sum_.continuous.weight == 0.0;
        }

      private:
        void findShape();
        void charge(Size samples);
        const SampledDynamics& dynamics_;
        const WeightedSum& sum_;
        Mesh mesh_;
        kernel::JumpLaw law_;
        Shape shape_;
        Complex terminal_;
        Real grossCentre_ = 0.0;
        Use use_;
        Size pointsAtFirstNode_ = 0;
        Real firstPoints_, extraWork_ = 0.0;
    };

}

#endif
