#include <ql_ext/calibration/squareroot/squarerooterrors.hpp>
#include <ql_ext/calibration/impliedvolatility.hpp>
#include <ql_ext/pricingengines/transform/transformtask.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/errors.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    SquareRootErrors::SquareRootErrors(
        const SquareRootJumpModel& model,
        const std::vector<ext::shared_ptr<CalibrationHelper>>& helpers,
        const std::vector<Real>& weights,
        const std::vector<bool>& fixed)
    : model_(model), present_(model.params()), weights_(weights), spot_(model.process()->x0()) {
        QL_REQUIRE(weights.empty() || weights.size() == helpers.size(),
                   helpers.size() << " quotes but " << weights.size() << " weights");
        QL_REQUIRE(fixed.empty() || fixed.size() == present_.size(),
                   "the model has " << present_.size() << " parameters, but " << fixed.size()
                                    << " are said to be fixed or free");
        for (Size p = 0; p < present_.size(); ++p) {
            if (!fixed.empty() && fixed[p])
                continue;
            free_.push_back(p);
            // The box is wide, and keeps a price quick.
            const Size fromEnd = present_.size() - p;
            const auto [least, most] =
                fromEnd > otherParameters ?
                    std::pair(1e-5 * std::sqrt(spot_), 100.0 * std::sqrt(spot_)) :
                fromEnd == 1 ? std::pair(1e-5 * spot_, 5.0 * spot_) :
                               std::pair(1e-8, 500.0);
            box_.lower.push_back(std::log(least));
            box_.upper.push_back(std::log(most));
        }
        QL_REQUIRE(!free_.empty(), "all parameters are fixed");
        QL_REQUIRE(helpers.size() >= free_.size(),
                   helpers.size() << " quotes cannot determine " << free_.size() << " parameters");
        for (Size i = 0; i < helpers.size(); ++i) {
            const auto* helper = dynamic_cast<const AverageOptionHelper*>(helpers[i].get());
            QL_REQUIRE(helper != nullptr, "quote " << i + 1 << " is not an AverageOptionHelper");
            try {
                const AverageOptionHelper::Market market = helper->market();
                const Real weight = weights.empty() ? 1.0 : nonNegative("its weight", weights[i]);
                quotes_.push_back(
                    {helper, contract(*helper->option()), market, std::sqrt(weight) / market.vega});
                meanVol_ += market.volatility / Real(helpers.size());
            } catch (const Error&) {
                rethrowWithin(join("quote ", i + 1, ": "));
            }
        }
    }

    Vector SquareRootErrors::logs(const Array& parameters) const {
        Vector x(free_.size());
        for (Size k = 0; k < free_.size(); ++k)
            x[k] = std::clamp(std::log(std::max(parameters[free_[k]], 1e-300)), box_.lower[k],
                              box_.upper[k]);
        return x;
    }

    Array SquareRootErrors::parameters(const Vector& x) const {
        Array result = present_;
        for (Size k = 0; k < free_.size(); ++k)
            result[free_[k]] = std::exp(std::clamp(x[k], box_.lower[k], box_.upper[k]));
        return result;
    }

    Vector SquareRootErrors::start(Real speed, Real intensity) const {
        Array result(present_.size(), 0.9 * meanVol_ * std::sqrt(spot_ * (1.0 + 0.5 * speed)));
        const Size last = result.size() - 1;
        result[last - 2] = speed;
        result[last - 1] = intensity;
        result[last] = spot_ * meanVol_ / std::sqrt(6.0 * intensity);
        return logs(result);
    }

    Vector SquareRootErrors::presentStart() const {
        Vector x = logs(present_);
        const Vector usual = start(1.0, 2.0);
        for (Size k = 0; k < x.size(); ++k)
            if (present_[free_[k]] < 1e-4 * std::exp(usual[k]))
                x[k] = usual[k];
        return x;
    }

    void SquareRootErrors::restrict(const Constraint& constraint) {
        constraint_ = constraint;
        if (constraint.empty())
            return;
        const Array lower = constraint.lowerBound(present_),
                    upper = constraint.upperBound(present_);
        for (Size p = 0, k = 0; p < present_.size(); ++p) {
            if (k == free_.size() || free_[k] != p) {
                QL_REQUIRE(present_[p] >= lower[p] && present_[p] <= upper[p],
                           "parameter " << p + 1 << " is fixed at " << present_[p]
                                        << ", outside the constraint");
                continue;
            }
            // A hair inside, so that the exponential of a bound passes the constraint's test.
            box_.lower[k] = std::max(box_.lower[k], std::log(std::max(lower[p], 1e-300)) + 1e-13);
            box_.upper[k] = std::min(box_.upper[k], std::log(std::max(upper[p], 1e-300)) - 1e-13);
            QL_REQUIRE(box_.lower[k] < box_.upper[k], "the constraint leaves parameter "
                                                          << p + 1 << " no room, from " << lower[p]
                                                          << " to " << upper[p]
                                                          << ": fix it instead");
            ++k;
        }
    }

    // A mean jump above a quarter of the spot needs the quotes' support.
    Real SquareRootErrors::jumpExcess(const Vector& x) const {
        return free_.back() + 1 == present_.size() ?
                   std::max(0.0, x.back() - std::log(0.25 * spot_)) :
                   0.0;
    }

    Vector SquareRootErrors::residuals(const Vector& x) {
        QL_REQUIRE(allows(x), "the parameters " << parameters(x) << " violate the constraint");
        const auto process = model_.process(parameters(x));
        Vector errors;
        for (const Target& quote : quotes_) {
            TransformTask task(quote.contract, process, {}, RiskLevel::None);
            task.runForFit();
            errors.push_back((task.npv() - quote.market.value) * quote.scale);
        }
        if (doubt_ > 0.0)
            errors.push_back(doubt_ * jumpExcess(x));
        return errors;
    }

    SparseJacobian SquareRootErrors::jacobian(const Vector& x) {
        const Array p = parameters(x);
        const auto process = model_.process(p);
        SparseJacobian result;
        for (const Target& quote : quotes_) {
            TransformTask task(quote.contract, process, {}, RiskLevel::Buckets);
            task.runForFit();
            // The entries come in the order of the parameters. The jumps' scale is in logs already.
            Vector byLog;
            for (const Risk::Entry& entry : task.parameterRisk().entries)
                byLog.push_back(entry.kind == Risk::JumpScale ? entry.value :
                                                                entry.value * p[byLog.size()]);
            auto& row = result.emplace_back();
            for (Size k = 0; k < free_.size(); ++k)
                row.emplace_back(k, byLog[free_[k]] * quote.scale);
        }
        if (doubt_ > 0.0)
            result.push_back({{x.size() - 1, hasLargeJumps(x) ? doubt_ : 0.0}});
        return result;
    }

    FitReport SquareRootErrors::report(const Vector& x, bool converged) {
        const auto process = model_.process(parameters(x));
        Vector errors;
        for (const Target& quote : quotes_) {
            TransformTask task(quote.contract, process, {}, RiskLevel::None);
            task.runForFit();
            try {
                errors.push_back(impliedBlackVolatility(*quote.helper->option(), task.npv(),
                                                        model_.forwardCurve(),
                                                        model_.riskFreeCurve()) -
                                 quote.market.volatility);
            } catch (const Error&) {
                // A price that no Black vol gives is reported to first order.
                errors.push_back((task.npv() - quote.market.value) / quote.market.vega);
            }
        }
        FitReport result = reportOn(std::move(errors), weights_, converged);
        std::vector<std::string> names;
        for (const Size p : free_) {
            static const std::array<const char*, otherParameters> others = {"jump size",
                                                                            "intensity", "speed"};
            const Size fromEnd = present_.size() - 1 - p;
            names.push_back(fromEnd < otherParameters ? others[fromEnd] :
                                                        "vol " + std::to_string(p + 1));
        }
        reportParameters(result, names, x, box_, jacobian(x));
        return result;
    }

}
