#include <ql_ext/calibration/squareroot/squarerootjumpmodel.hpp>
#include <ql_ext/calibration/squareroot/squarerooterrors.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/termstructures/quotedparametercurves.hpp>
#include <ql_ext/errors.hpp>
#include <ql/math/optimization/problem.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <algorithm>

namespace QuantLibExt {

    using detail::Vector;

    namespace {

        constexpr Size otherParameters = detail::SquareRootErrors::otherParameters;
        // The error, in vol, of a trial point that cannot be priced.
        constexpr Real refusal = 1e3;
        // Errors of 1e-7 in vol are the prices' own.
        constexpr Real exactCost = 1e-14;

        Vector toVector(const Array& x) {
            return {x.begin(), x.end()};
        }

        // The caller's constraint is on the parameters, not on what the optimiser sees.
        class MappedConstraint : public Constraint {
            class Impl : public Constraint::Impl {
              public:
                explicit Impl(const detail::SquareRootErrors& errors) : errors_(errors) {}
                bool test(const Array& x) const override { return errors_.allows(toVector(x)); }
                Array lowerBound(const Array&) const override {
                    return {errors_.box().lower.begin(), errors_.box().lower.end()};
                }
                Array upperBound(const Array&) const override {
                    return {errors_.box().upper.begin(), errors_.box().upper.end()};
                }

              private:
                const detail::SquareRootErrors& errors_;
            };

          public:
            explicit MappedConstraint(const detail::SquareRootErrors& errors)
            : Constraint(ext::make_shared<Impl>(errors)) {}
        };

        // The errors, for QuantLib's optimisers. It remembers the best point that is allowed.
        class Cost : public CostFunction {
          public:
            Cost(detail::SquareRootErrors& errors, Size quotes)
            : errors_(errors), quotes_(quotes) {}

            Array values(const Array& x) const override {
                detail::Minimum trial = {toVector(x), Vector(quotes_, refusal)};
                try {
                    trial.residuals = errors_.residuals(trial.x);
                    for (Size k = 0; k < x.size(); ++k)
                        trial.x[k] =
                            std::clamp(x[k], errors_.box().lower[k], errors_.box().upper[k]);
                    if (best.x.empty() || trial.cost() < best.cost())
                        best = trial;
                } catch (const Error& error) {
                    failure = error.what();
                }
                return {trial.residuals.begin(), trial.residuals.end()};
            }

            void jacobian(Matrix& result, const Array& x) const override {
                const detail::SparseJacobian rows = errors_.jacobian(toVector(x));
                for (Size i = 0; i < rows.size(); ++i)
                    for (const auto& [k, derivative] : rows[i])
                        result[i][k] = derivative;
            }

            mutable detail::Minimum best;
            mutable std::string failure;

          private:
            detail::SquareRootErrors& errors_;
            Size quotes_;
        };

        // Improves on `best`, which may be empty, by Levenberg and Marquardt's method from each
        // start.
        void improve(detail::SquareRootErrors& errors,
                     const std::vector<Vector>& starts,
                     detail::Minimum& best) {
            const detail::Stopping stopping = {400, 1e-6, exactCost / 100.0};
            const auto isExact = [&best] {
                return !best.x.empty() && best.cost() < 100.0 * exactCost;
            };
            std::string failure;
            Size evaluations = best.evaluations;
            for (Size k = 0; k < starts.size() && !isExact(); ++k) {
                try {
                    const detail::Minimum trial =
                        minimize(errors, starts[k], errors.box(), stopping);
                    evaluations += trial.evaluations;
                    if (best.x.empty() || trial.cost() < best.cost())
                        best = trial;
                } catch (const Error& error) {
                    failure = error.what();
                }
            }
            QL_REQUIRE(!best.x.empty(), "the calibration failed: " << failure);
            /* Rare, huge jumps can imitate what the model lacks, such as a lognormal's tail. They
               stay only if they are worth it: a tenth too much costs as much as the whole error
               that is left. */
            if (errors.hasLargeJumps(best.x) && !isExact()) {
                errors.doubtLargeJumps(10.0 * std::sqrt(best.cost()));
                best = minimize(errors, best.x, errors.box(), stopping);
                evaluations += best.evaluations;
            }
            best.evaluations = evaluations;
        }

    }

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
        const DayCounter dayCounter = detail::linked(forward_, detail::forwardName).dayCounter();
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

    void
    SquareRootJumpModel::adopt(Errors& errors, const Vector& x, bool converged, Size evaluations) {
        errors.doubtLargeJumps(0.0);
        const Vector values = errors.residuals(x);
        report_ = errors.report(x, converged);
        problemValues_ = Array(values.begin(), values.end());
        functionEvaluation_ = Integer(evaluations);
        shortRateEndCriteria_ =
            converged ? EndCriteria::StationaryFunctionValue : EndCriteria::MaxIterations;
        setParams(errors.parameters(x));
    }

    void
    SquareRootJumpModel::calibrate(const std::vector<ext::shared_ptr<CalibrationHelper>>& helpers,
                                   OptimizationMethod& method,
                                   const EndCriteria& endCriteria,
                                   const Constraint& constraint,
                                   const std::vector<Real>& weights,
                                   const std::vector<bool>& fixParameters) {
        Errors errors(*this, helpers, weights, fixParameters);
        errors.restrict(constraint);
        MappedConstraint mapped(errors);
        // An optimiser needs room around its start.
        Vector start = errors.presentStart();
        for (Size k = 0; k < start.size(); ++k) {
            const Real lower = errors.box().lower[k], upper = errors.box().upper[k],
                       room = std::min(0.05, 0.25 * (upper - lower));
            start[k] = std::clamp(start[k], lower + room, upper - room);
        }
        Cost cost(errors, helpers.size());
        Problem problem(cost, mapped, Array(start.begin(), start.end()));
        QL_REQUIRE(mapped.test(problem.currentValue()),
                   "the start " << errors.parameters(start)
                                << " violates the constraint: set parameters that meet it");
        EndCriteria::Type outcome = EndCriteria::None;
        try {
            outcome = method.minimize(problem, endCriteria);
        } catch (const Error&) {
            detail::rethrowWithin("the calibration failed: ");
        }
        cost.values(problem.currentValue());
        QL_REQUIRE(!cost.best.x.empty(), "the calibration failed: " << cost.failure);
        detail::Minimum best = cost.best;
        best.evaluations = Size(problem.functionEvaluation());
        best.converged =
            best.cost() < 1e4 * exactCost ||
            promisedGain(errors.jacobian(best.x), best.residuals, best.x, errors.box()) < 0.01;
        // An optimiser that had iterations left may have stopped for want of ideas, or after a wild
        // step.
        if (outcome != EndCriteria::MaxIterations)
            improve(errors, {best.x, start}, best);
        adopt(errors, best.x, best.converged, best.evaluations);
        if (best.converged && outcome != EndCriteria::MaxIterations &&
            outcome != EndCriteria::None && outcome != EndCriteria::Unknown)
            shortRateEndCriteria_ = outcome;
    }

    void
    SquareRootJumpModel::calibrate(const std::vector<ext::shared_ptr<CalibrationHelper>>& helpers,
                                   const std::vector<Real>& weights,
                                   const std::vector<bool>& fixParameters) {
        Errors errors(*this, helpers, weights, fixParameters);
        detail::Minimum best;
        improve(errors, {errors.start(1.0, 2.0), errors.presentStart(), errors.start(4.0, 10.0)},
                best);
        adopt(errors, best.x, best.converged, best.evaluations);
    }

}
