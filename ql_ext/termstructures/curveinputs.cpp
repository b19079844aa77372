#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/time/days.hpp>
#include <ql/settings.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace QuantLibExt::detail {

    void refuse(const Handle<Quote>& quote, const std::string& name) {
        QL_REQUIRE(!quote.empty(), name << " is an empty handle");
        QL_REQUIRE(quote->isValid(), name << " has no value");
        QL_FAIL(name << " (" << quote->value() << ") must be a finite number");
    }

    Real daysPerYear(const DayCounter& dayCounter) {
        static const std::string actual365 = Actual365Fixed().name(),
                                 actual360 = Actual360().name();
        const std::string name = dayCounter.name();
        if (name == actual365)
            return 365.0;
        return name == actual360 ? 360.0 : 0.0;
    }

    void checkPillars(const std::vector<Date>& dates, Size values, const char* name) {
        QL_REQUIRE(!dates.empty(), "the " << name << " has no dates");
        QL_REQUIRE(dates.size() == values, "the " << name << " has " << dates.size()
                                                  << " dates but " << values << " values");
        QL_REQUIRE(dates.front() != Date(), "the " << name << " has a null date");
        for (Size i = 1; i < dates.size(); ++i)
            QL_REQUIRE(dates[i - 1] < dates[i], "the dates of the " << name << " must rise, but "
                                                                    << dates[i] << " follows "
                                                                    << dates[i - 1]);
    }

    Date firstLiveDay(const Date& referenceDate, bool moving) {
        return dayOf(moving ? std::min<Date>(referenceDate, Settings::instance().evaluationDate()) :
                              referenceDate);
    }

    DiscountFactor discountAt(const YieldTermStructure& curve, Time t) {
        if (t >= 0.0)
            return curve.discount(t, true);
        // Under an hour, and long enough to leave the rate twelve digits.
        constexpr Time instant = 1e-4;
        const DiscountFactor first = curve.discount(0.0, true);
        return first * std::pow(curve.discount(instant, true) / first, t / instant);
    }

    std::vector<Real> toQuotes(const DeterministicCurve& curve,
                               std::vector<Time> times,
                               const std::vector<Real>& weights) {
        const Time earliest = curve.earliestTime();
        for (Time& t : times)
            t = std::max(t, earliest);
        return curve.quoteSensitivities(times, weights);
    }

    void checkReach(const TermStructure& curve, Time t, const char* name) {
        static const Date never = Date::maxDate();
        // The whole of its last day belongs to the curve.
        if (curve.allowsExtrapolation() || curve.maxDate() == never ||
            t <= curve.maxTime() + 1e-11 ||
            t < curve.timeFromReference(dayOf(curve.maxDate()) + 1) - 1e-11)
            return;
        throw AdvisingError(join("the ", name, " ends on ", curve.maxDate(), " (time ",
                                 curve.maxTime(), "), but is needed at time ", t),
                            AdvisingError::LongerCurve, ": extend it or enable extrapolation");
    }

    Date reach(const TermStructure& curve) {
        return curve.allowsExtrapolation() ? Date::maxDate() : curve.maxDate();
    }

    TimeMap::TimeMap(const TermStructure& from, const TermStructure& to, const char* name) {
        const Date start = from.referenceDate();

        const DayCounter own = from.dayCounter(), other = to.dayCounter();
        const Real ownDays = daysPerYear(own), otherDays = daysPerYear(other);
        const bool proportional = ownDays > 0.0 && otherDays > 0.0;
        QL_REQUIRE(proportional || own == other, "the day counter of the "
                                                     << name << " (" << other
                                                     << ") cannot be used with " << own);
        slope_ = proportional ? ownDays / otherDays : 1.0;
        if (to.referenceDate() == start)
            return;
        offset_ = to.timeFromReference(start);
        // The 30/360 conventions do not add up across the end of a month.
        const Date later = std::max(start, to.referenceDate());
        for (Integer days = 1; !proportional && days <= 62; ++days)
            QL_REQUIRE(std::fabs(to.timeFromReference(later + days) -
                                 (*this)(from.timeFromReference(later + days))) < 1e-12,
                       "the " << name << " starts on " << to.referenceDate()
                              << ", and its day counter (" << other
                              << ") measures time differently from " << start);
    }

}
