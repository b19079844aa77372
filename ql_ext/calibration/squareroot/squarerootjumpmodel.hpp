/*! \file squarerootjumpmodel.hpp
    \brief the square-root jump process, fitted to quotes
*/

#ifndef ql_ext_calibration_squareroot_squarerootjumpmodel_hpp
#define ql_ext_calibration_squareroot_squarerootjumpmodel_hpp

#include <ql_ext/calibration/fitreport.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>
#include <ql/models/model.hpp>

namespace QuantLibExt {

    namespace detail {
        class SquareRootErrors;
    }

    //! Piecewise constant vols, a speed of mean reversion, and exponential jumps of constant
    //! intensity.
    /*! params() are the vols, then the speed, the intensity and the mean jump size. They start at
        a Black-equivalent vol of 30%, the given speed, one jump a year and a tenth of the spot.
        To leave out the jumps, set the intensity to zero, and fix it and the size.
    */
    class SquareRootJumpModel : public CalibratedModel {
      public:
        /*! \param forwardCurve     the futures prices
            \param riskFreeCurve    for discounting
            \param volatilityDates  each vol holds up to its date, and the last goes on;
                                    if empty, there is one vol
            \param meanReversion    the kind of drift, and the first speed
        */
        SquareRootJumpModel(Handle<ForwardPriceCurve> forwardCurve,
                            Handle<YieldTermStructure> riskFreeCurve,
                            std::vector<Date> volatilityDates = {},
                            const MeanReversion& meanReversion = MeanReversion::proportional(1.0));

        const Handle<ForwardPriceCurve>& forwardCurve() const { return forward_; }
        const Handle<YieldTermStructure>& riskFreeCurve() const { return riskFree_; }
        std::vector<Real> volatilities() const;
        Real speed() const { return fromEnd(3); }
        Real intensity() const { return fromEnd(2); }
        Real jumpSize() const { return fromEnd(1); }
        //! Of the last fit. The parameters are "vol 1" and so on, "speed", "intensity" and "jump
        //! size".
        const FitReport& report() const { return report_; }
        //! A process with the present parameters. It follows the market, but not later fits.
        ext::shared_ptr<SquareRootJumpProcess> process() const;

        //! Fits to AverageOptionHelper quotes from the present parameters, with any optimiser.
        /*! The optimiser sees the logs of the free parameters, and can ask for their exact
            Jacobian and their bounds. A start outside the constraint's bounds is moved inside, and
            a free parameter of zero, whose log cannot move, starts from a value that the quotes
            suggest. Unless the optimiser runs out of iterations, Levenberg-Marquardt then checks
            its result, from there and from the same start. Weights multiply the squared errors.
           Afterwards problemValues() holds each quote's error times the root of its weight, and
           report() says how the fit went. If it throws, the parameters are as before.
        */
        void calibrate(const std::vector<ext::shared_ptr<CalibrationHelper>>& helpers,
                       OptimizationMethod& method,
                       const EndCriteria& endCriteria,
                       const Constraint& constraint = Constraint(),
                       const std::vector<Real>& weights = std::vector<Real>(),
                       const std::vector<bool>& fixParameters = std::vector<bool>()) override;
        //! The same with Levenberg-Marquardt. It also tries starts taken from the quotes, and keeps
        //! the best.
        void calibrate(const std::vector<ext::shared_ptr<CalibrationHelper>>& helpers,
                       const std::vector<Real>& weights = {},
                       const std::vector<bool>& fixParameters = {});

      private:
        using Errors = detail::SquareRootErrors;
        friend class detail::SquareRootErrors;
        Real fromEnd(Size place) const { return arguments_[arguments_.size() - place](0.0); }
        ext::shared_ptr<SquareRootJumpProcess> process(const Array& parameters) const;
        void adopt(Errors&, const std::vector<Real>& x, bool converged, Size evaluations);

        Handle<ForwardPriceCurve> forward_;
        Handle<YieldTermStructure> riskFree_;
        std::vector<Date> dates_;
        bool proportional_;
        FitReport report_;
    };

}

#endif
