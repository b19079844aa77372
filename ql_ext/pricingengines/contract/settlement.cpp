#include <ql_ext/pricingengines/contract/settlement.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt::detail {

    namespace {

        constexpr const char* curveName = "risk-free curve";

        Real checkedDiscount(const YieldTermStructure& curve, Time t) {
            return positive("the discount factor", discountAt(curve, t));
        }

    }

    Settlement::Settlement(const Handle<YieldTermStructure>& handle, const Contract& contract)
    : today_(contract.today), clock_(linked(handle, curveName), today_) {
        const YieldTermStructure& curve = *handle.currentLink();
        duration_ = std::max(0.0, clock_(contract.payment));
        checkReach(curve, clock_.origin() + duration_, curveName);
        todaysDiscount_ = checkedDiscount(curve, clock_.origin());
        discount_ = checkedDiscount(curve, clock_.origin() + duration_) / todaysDiscount_;
        scale_ = discount_ * contract.quantity;
    }

    void Settlement::measureTimeBy(const Clock& model, const Handle<YieldTermStructure>& handle) {
        constexpr Time instant = 1e-5;
        const Rate rate = std::log(todaysDiscount_ / checkedDiscount(linked(handle, curveName),
                                                                     clock_.origin() + instant)) /
                          instant;
        nextDay_ = model.days(1);
        meanDay_ = model.days(365) / 365.0;
        dailyInterest_ = rate * clock_.days(1);
        yearlyInterest_ = rate * clock_.days(365) / (365.0 * meanDay_);
    }

    void Settlement::reportValue(OneAssetOption::results& results, Real value, Real error) const {
        results.reset();
        results.value = finite("the option's value", scale_ * value);
        if (std::isfinite(error))
            results.errorEstimate = std::fabs(scale_) * (error + 4.0 * epsilon * std::fabs(value));
        results.valuationDate = today_;
        results.additionalResults["discount"] = discount_;
    }

    void Settlement::reportGreeks(OneAssetOption::results& results,
                                  const UnitGreeks& greeks) const {
        // QuantLib's getters say "not provided" for a null result.
        const auto scaledOrNull = [this](Real x) {
            return std::isfinite(scale_ * x) ? scale_ * x : Real(Null<Real>());
        };
        results.delta = scaledOrNull(greeks.delta);
        results.gamma = scaledOrNull(greeks.gamma);
        results.vega = scaledOrNull(greeks.vega);
        results.strikeSensitivity = scaledOrNull(greeks.strike);
        results.rho = -duration_ * results.value;
        if (std::isfinite(greeks.theta)) {
            results.theta = scale_ * (greeks.theta + greeks.overnight / meanDay_) +
                            yearlyInterest_ * results.value;
            results.thetaPerDay = scale_ * (greeks.theta * nextDay_ + greeks.overnight) +
                                  dailyInterest_ * results.value;
        }
        if (greeks.parallelDeltas.empty())
            return;
        auto& more = results.additionalResults;
        more["parallelDelta"] = scale_ * greeks.parallelDeltas[greeks.lead];
        more["parallelGamma"] = scale_ * greeks.parallelGammas[greeks.lead];
        if (greeks.parallelDeltas.size() > 1) {
            more["parallelDeltas"] = scaled(greeks.parallelDeltas);
            more["parallelGammas"] = scaled(greeks.parallelGammas);
        }
    }

    void Settlement::reportLists(OneAssetOption::results& results,
                                 const std::string& result,
                                 const std::vector<std::string>& commodities,
                                 const std::vector<std::vector<Real>>& lists) const {
        std::vector<Real> all;
        for (Size c = 0; c < lists.size(); ++c) {
            all.insert(all.end(), lists[c].begin(), lists[c].end());
            if (lists.size() > 1)
                results.additionalResults[result + "/" + commodities[c]] = scaled(lists[c]);
        }
        results.additionalResults[result] = scaled(std::move(all));
    }

    std::vector<Real> Settlement::scaled(std::vector<Real> values) const {
        for (Real& x : values)
            x *= scale_;
        return values;
    }

}
