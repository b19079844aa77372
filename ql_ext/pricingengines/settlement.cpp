#include <ql_ext/pricingengines/settlement.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt::detail {

    Clock::Clock(const TermStructure& curve, const Date& today, const char* name)
    : dayCounter_(curve.dayCounter()), daysPerYear_(daysPerYear(dayCounter_.name())),
      reference_(curve.referenceDate()) {
        checkStart(curve, today, name);
        if (today != reference_)
            origin_ = sinceReference(today);
    }

    Time Clock::sinceReference(const Date& date) const {
#ifdef QL_HIGH_RESOLUTION_DATE
        // With intraday dates, QuantLib's year fractions would be an eighth of a price's cost.
        using Duration = boost::posix_time::time_duration;
        if (daysPerYear_ > 0.0)
            return Real((date.dateTime() - referenceTime_).ticks()) /
                   (86400.0 * Real(Duration::ticks_per_second()) * daysPerYear_);
#else
        if (daysPerYear_ > 0.0)
            return Real(date - reference_) / daysPerYear_;
#endif
        return dayCounter_.yearFraction(reference_, date);
    }

    Settlement::Settlement(const Handle<YieldTermStructure>& handle,
                           const Contract& contract,
                           RiskLevel risk)
    : today_(contract.today) {
        constexpr const char* name = "risk-free curve";
        const YieldTermStructure& curve = linked(handle, name);
        const Clock clock(curve, contract.today, name);
        duration_ = clock(contract.payment);
        checkReach(curve, clock.origin() + duration_, name);
        const auto discount = [&](Time t) {
            return positive("the discount factor", curve.discount(clock.origin() + t, true));
        };
        const Real first = discount(0.0);
        discount_ = discount(duration_) / first;
        scale_ = discount_ * contract.quantity;
        if (risk != RiskLevel::None) {
            constexpr Time instant = 1e-5;
            shortRate_ = std::log(first / discount(instant)) / instant;
        }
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
            results.theta = scale_ * greeks.theta + shortRate_ * results.value;
            results.thetaPerDay = results.theta / 365.0;
        }
    }

    std::vector<Real> Settlement::scaled(std::vector<Real> values) const {
        for (Real& x : values)
            x *= scale_;
        return values;
    }

}
