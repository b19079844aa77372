#include <ql_ext/calibration/squarerootjumpmodel.hpp>
#include <ql_ext/calibration/averageoptionhelper.hpp>
#include <ql_ext/calibration/volatilitysolver.hpp>
#include <ql_ext/pricingengines/transformtask.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/math/optimization/levenbergmarquardt.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <algorithm>
#include <numeric>

namespace QuantLibExt {

    namespace {

        // The speed, the intensity and the jump size follow the vols.
        constexpr Size otherParameters = 3;
        // The error, in vol, of a trial point that cannot be priced.
        constexpr Real refusal = 1e3;

        // The caller's constraint is on the parameters, not on what the optimiser sees.
        class MappedConstraint : public Constraint {
            class Impl : public Constraint::Impl {
              public:
                explicit Impl(std::function<bool(const Array&)> test) : test_(std::move(test)) {}
                bool test(const Array& x) const override { return test_(x); }

              private:
                std::function<bool(const Array&)> test_;
            };

          public:
            explicit MappedConstraint(std::function<bool(const Array&)> test)
            : Constraint(ext::make_shared<Impl>(std::move(test))) {}
        };

    }

    // The weighted errors, as a function of the logs of the free parameters.
    class SquareRootJumpModel::Errors : public CostFunction {
      public:
        Errors(const SquareRootJumpModel& model,
               const std::vector<ext::shared_ptr<CalibrationHelper>>& helpers,
               const std::vector<Real>& weights,
               const std::vector<bool>& fixed)
        : model_(model), present_(model.params()), spot_(model.process()->x0()) {
            QL_REQUIRE(weights.empty() || weights.size() == helpers.size(),
                       helpers.size() << " quotes but " << weights.size() << " weights");
            QL_REQUIRE(fixed.empty() || fixed.size() == present_.size(),
                       "the model has " << present_.size() << " parameters, but " << fixed.size()
                                        << " are said to be fixed or free");
            for (Size p = 0; p < present_.size(); ++p)
                if (fixed.empty() || !fixed[p])
                    free_.push_back(p);
            QL_REQUIRE(!free_.empty(), "all parameters are fixed");
            QL_REQUIRE(helpers.size() >= free_.size(), helpers.size()
                                                           << " quotes cannot determine "
                                                           << free_.size() << " parameters");
            for (Size i = 0; i < helpers.size(); ++i) {
                const auto* helper = dynamic_cast<const AverageOptionHelper*>(helpers[i].get());
                QL_REQUIRE(helper != nullptr,
                           "quote " << i + 1 << " is not an AverageOptionHelper");
                try {
                    const AverageOptionHelper::Market market = helper->market();
                    const Real weight =
                        weights.empty() ? 1.0 : detail::nonNegative("its weight", weights[i]);
                    quotes_.push_back({detail::contract(*helper->option()), market.value,
                                       std::sqrt(weight) / market.vega});
                    meanVol_ += market.volatility / Real(helpers.size());
                } catch (const Error& error) {
                    QL_FAIL("quote " << i + 1 << ": " << error.what());
                }
            }
        }

        //! A start with the given speed and intensity, at which jumps make a third of the variance.
        Array start(Real speed, Real intensity) const {
            Array result(present_.size(), 0.9 * meanVol_ * std::sqrt(spot_ * (1.0 + 0.5 * speed)));
            const Size last = result.size() - 1;
            result[last - 2] = speed;
            result[last - 1] = intensity;
            result[last] = spot_ * meanVol_ / std::sqrt(6.0 * intensity);
            return result;
        }

        // Each parameter stays in a box that is wide, and that keeps a price quick.
        Real bounded(Size p, Real value) const {
            const Size fromEnd = present_.size() - p;
            if (fromEnd > otherParameters)
                return std::clamp(value, 1e-5 * std::sqrt(spot_), 100.0 * std::sqrt(spot_));
            return fromEnd == 1 ? std::clamp(value, 1e-5 * spot_, 5.0 * spot_) :
                                  std::clamp(value, 1e-8, 500.0);
        }

        Array logs(const Array& parameters) const {
            Array x(free_.size());
            for (Size k = 0; k < free_.size(); ++k)
                x[k] = std::log(bounded(free_[k], parameters[free_[k]]));
            return x;
        }

        Array parameters(const Array& x) const {
            Array result = present_;
            for (Size k = 0; k < free_.size(); ++k)
                result[free_[k]] = bounded(free_[k], std::exp(x[k]));
            return result;
        }

        Array exactValues(const Array& x) const {
            const auto process = model_.process(parameters(x));
            Array errors(quotes_.size());
            for (Size i = 0; i < quotes_.size(); ++i) {
                detail::TransformTask task(quotes_[i].contract, process, {}, RiskLevel::None);
                task.runForFit();
                errors[i] = (task.npv() - quotes_[i].value) * quotes_[i].scale;
            }
            return errors;
        }

        Array values(const Array& x) const override {
            try {
                return exactValues(x);
            } catch (const Error&) {
                return Array(quotes_.size(), refusal); // NOLINT(modernize-return-braced-init-list)
            }
        }

        void jacobian(Matrix& result, const Array& x) const override {
            const Array p = parameters(x);
            const auto process = model_.process(p);
            for (Size i = 0; i < quotes_.size(); ++i) {
                detail::TransformTask task(quotes_[i].contract, process, {}, RiskLevel::Buckets);
                task.runForFit();
                const detail::TransformTask::ParameterRisk risk = task.parameterRisk();
                std::vector<Real> byLog = risk.quoteVegas;
                byLog.insert(byLog.end(), {risk.speed, risk.intensity});
                std::transform(byLog.begin(), byLog.end(), p.begin(), byLog.begin(),
                               std::multiplies<>());
                byLog.push_back(risk.jumpScale);
                for (Size k = 0; k < free_.size(); ++k)
                    result[i][k] = byLog[free_[k]] * quotes_[i].scale;
            }
        }

      private:
        struct Target {
            detail::Contract contract;
            Real value, scale;
        };
        const SquareRootJumpModel& model_;
        Array present_;
        Real spot_, meanVol_ = 0.0;
        std::vector<Size> free_;
        std::vector<Target> quotes_;
    };

    SquareRootJumpModel::SquareRootJumpModel(Handle<ForwardPriceCurve> forwardCurve,
                                             Handle<YieldTermStructure> riskFreeCurve,
                                             std::vector<Date> volatilityDates,
                                             const MeanReversion& meanReversion)
    : CalibratedModel(std::max<Size>(1, volatilityDates.size()) + otherParameters),
      forward_(std::move(forwardCurve)), riskFree_(std::move(riskFreeCurve)),
      dates_(std::move(volatilityDates)), proportional_(meanReversion.isProportional()) {
        if (dates_.empty())
            dates_.push_back(Date::maxDate());
        detail::checkPillars(dates_, dates_.size(), "model's volatility");
        const Real spot = SquareRootJumpProcess(forward_, riskFree_, {}).x0();
        std::vector<Real> first(dates_.size(), 0.3 * std::sqrt(spot));
        first.insert(first.end(), {meanReversion.speed(), 1.0, 0.1 * spot});
        for (Size p = 0; p < first.size(); ++p)
            arguments_[p] = ConstantParameter(first[p], BoundaryConstraint(0.0, QL_MAX_REAL));
        functionEvaluation_ = 0;
        registerWith(forward_);
        registerWith(riskFree_);
    }

    std::vector<Real> SquareRootJumpModel::volatilities() const {
        const Array all = params();
        return {all.begin(), all.end() - otherParameters};
    }

    ext::shared_ptr<SquareRootJumpProcess> SquareRootJumpModel::process() const {
        return process(params());
    }

    ext::shared_ptr<SquareRootJumpProcess>
    SquareRootJumpModel::process(const Array& parameters) const {
        const DayCounter dayCounter = detail::linked(forward_, "forward curve").dayCounter();
        const Size n = dates_.size();
        const std::vector<Real> vols(parameters.begin(), parameters.begin() + n);
        return ext::make_shared<SquareRootJumpProcess>(
            forward_, riskFree_,
            Handle<ParameterCurve>(ext::make_shared<PiecewiseParameterCurve>(
                0, NullCalendar(), dates_, vols, dayCounter)),
            proportional_ ? MeanReversion::proportional(parameters[n]) :
                            MeanReversion::additive(parameters[n]),
            Jumps(Handle<ParameterCurve>(ext::make_shared<FlatParameterCurve>(
                      0, NullCalendar(), parameters[n + 1], dayCounter)),
                  ext::make_shared<ExponentialJumpSize>(parameters[n + 2])));
    }

    void SquareRootJumpModel::fit(Errors& errors,
                                  const std::vector<Array>& starts,
                                  OptimizationMethod& method,
                                  const EndCriteria& endCriteria,
                                  const Constraint& constraint) {
        MappedConstraint mapped([&](const Array& x) {
            return constraint.empty() || constraint.test(errors.parameters(x));
        });
        Array best, bestErrors;
        std::string failure;
        Integer evaluations = 0;
        for (const Array& start : starts) {
            try {
                Problem problem(errors, mapped, errors.logs(start));
                const EndCriteria::Type outcome = method.minimize(problem, endCriteria);
                evaluations += problem.functionEvaluation();
                Array reached = errors.exactValues(problem.currentValue());
                if (best.empty() || Norm2(reached) < Norm2(bestErrors)) {
                    best = errors.parameters(problem.currentValue());
                    bestErrors = std::move(reached);
                    shortRateEndCriteria_ = outcome;
                }
            } catch (const Error& error) {
                failure = error.what();
            }
            // No other start can improve on a fit to within the prices' own accuracy.
            if (!best.empty() && Norm2(bestErrors) < 1e-6)
                break;
        }
        QL_REQUIRE(!best.empty(), "the calibration failed: " << failure);
        problemValues_ = bestErrors;
        functionEvaluation_ = evaluations;
        setParams(best);
    }

    void
    SquareRootJumpModel::calibrate(const std::vector<ext::shared_ptr<CalibrationHelper>>& helpers,
                                   OptimizationMethod& method,
                                   const EndCriteria& endCriteria,
                                   const Constraint& constraint,
                                   const std::vector<Real>& weights,
                                   const std::vector<bool>& fixParameters) {
        Errors errors(*this, helpers, weights, fixParameters);
        fit(errors, {params()}, method, endCriteria, constraint);
    }

    void
    SquareRootJumpModel::calibrate(const std::vector<ext::shared_ptr<CalibrationHelper>>& helpers,
                                   const std::vector<Real>& weights,
                                   const std::vector<bool>& fixParameters) {
        Errors errors(*this, helpers, weights, fixParameters);
        LevenbergMarquardt method(1e-8, 1e-8, 1e-10, true);
        fit(errors, {errors.start(1.0, 2.0), params(), errors.start(4.0, 10.0)}, method,
            EndCriteria(60, 10, 1e-8, 1e-7, 1e-10), Constraint());
    }

}
