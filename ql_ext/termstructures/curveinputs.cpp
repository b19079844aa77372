#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace QuantLibExt::detail {

    Real daysPerYear(const std::string& dayCounter) {
        static const std::string actual365 = Actual365Fixed().name(),
                                 actual360 = Actual360().name();
        if (dayCounter == actual365)
            return 365.0;
        return dayCounter == actual360 ? 360.0 : 0.0;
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

    void checkStart(const TermStructure& curve, const Date& date, const char* name) {
        QL_REQUIRE(curve.referenceDate() <= date, "the " << name << " starts on "
                                                         << curve.referenceDate()
                                                         << ", but is needed from " << date);
    }

    void checkReach(const TermStructure& curve, Time t, const char* name) {
        QL_REQUIRE(reach(curve) == Date::maxDate() || t <= curve.maxTime() + 1e-11,
                   "the " << name << " ends on " << curve.maxDate() << " (time " << curve.maxTime()
                          << "), but is needed at time " << t
                          << ": extend it or enable extrapolation");
    }

    Date reach(const TermStructure& curve) {
        return curve.allowsExtrapolation() ? Date::maxDate() : curve.maxDate();
    }

    TimeMap::TimeMap(const TermStructure& from, const TermStructure& to, const char* name) {
        const Date start = from.referenceDate();
        checkStart(to, start, name);
        const std::string own = from.dayCounter().name(), other = to.dayCounter().name();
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
        for (Integer days = 1; !proportional && days <= 62; ++days)
            QL_REQUIRE(std::fabs(to.timeFromReference(start + days) -
                                 (*this)(from.timeFromReference(start + days))) < 1e-12,
                       "the " << name << " starts on " << to.referenceDate()
                              << ", and its day counter (" << other
                              << ") measures time differently from " << start);
    }

}
