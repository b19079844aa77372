/*! \file squarerooterrors.hpp
    \brief the errors of SquareRootJumpModel's quotes, as a function of its parameters
*/

#ifndef ql_ext_calibration_squareroot_squarerooterrors_hpp
#define ql_ext_calibration_squareroot_squarerooterrors_hpp

#include <ql_ext/calibration/squareroot/averageoptionhelper.hpp>
#include <ql_ext/calibration/reporting.hpp>
#include <ql_ext/calibration/squareroot/squarerootjumpmodel.hpp>
#include <ql_ext/pricingengines/contract/contract.hpp>

namespace QuantLibExt::detail {

    //! The weighted errors, as a function of the logs of the free parameters.
    class SquareRootErrors : public LeastSquares {
      public:
        //! The speed, the intensity and the jump size follow the vols.
        static constexpr Size otherParameters = 3;

        SquareRootErrors(const SquareRootJumpModel&,
                         const std::vector<ext::shared_ptr<CalibrationHelper>>& helpers,
                         const std::vector<Real>& weights,
                         const std::vector<bool>& fixed);

        //! A start with the given speed and intensity, at which jumps make a third of the variance.
        Vector start(Real speed, Real intensity) const;
        //! The model's own parameters, but for free ones of zero.
        Vector presentStart() const;
        Array parameters(const Vector& x) const;

        const Box& box() const { return box_; }
        //! Narrows the box to the constraint's bounds, and refuses any other point that violates
        //! it.
        void restrict(const Constraint&);
        bool allows(const Vector& x) const {
            return constraint_.empty() || constraint_.test(parameters(x));
        }
        //! Adds a last residual: this much for each factor of e by which the jump size is
        //! implausible.
        void doubtLargeJumps(Real weight) { doubt_ = weight; }
        bool hasLargeJumps(const Vector& x) const { return jumpExcess(x) > 0.0; }

        Vector residuals(const Vector& x) override;
        SparseJacobian jacobian(const Vector& x) override;
        FitReport report(const Vector& x, bool converged);

      private:
        struct Target {
            const AverageOptionHelper* helper;
            Contract contract;
            AverageOptionHelper::Market market;
            Real scale;
        };
        Vector logs(const Array& parameters) const;
        Real jumpExcess(const Vector& x) const;

        const SquareRootJumpModel& model_;
        Array present_;
        Vector weights_;
        Real spot_, meanVol_ = 0.0, doubt_ = 0.0;
        std::vector<Size> free_;
        Box box_;
        Constraint constraint_;
        std::vector<Target> quotes_;
    };

}

#endif
