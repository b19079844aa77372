#include <ql_ext/pricingengines/contract/clock.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>

namespace QuantLibExt::detail {

    Clock::Clock(const TermStructure& curve, const Date& today)
    : dayCounter_(curve.dayCounter()), daysPerYear_(daysPerYear(dayCounter_)), today_(today),
      reference_(curve.referenceDate()) {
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

}
