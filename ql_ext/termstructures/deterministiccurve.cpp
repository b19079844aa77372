#include <ql_ext/termstructures/deterministiccurve.hpp>

#include <ql_ext/time/days.hpp>

namespace QuantLibExt {

    Time DeterministicCurve::checkedTime(const Date& date, bool extrapolate) const {
        // The whole of the first and the last day belong to the curve.
        if (!extrapolate && detail::dayOf(date) != detail::dayOf(referenceDate()))
            checkRange(detail::dayOf(date), false);
        return checkedTime(timeFromReference(date), true);
    }

    std::vector<Time> DeterministicCurve::knots(Time until) const {
        const DayCounter counter = dayCounter();
        const Date reference = referenceDate();
        std::vector<Time> times;
        for (Date day = reference;
             day < Date::maxDate() && (times.empty() || times.back() < until);)
            times.push_back(counter.yearFraction(reference, ++day));
        return times;
    }

    std::vector<Real> DeterministicCurve::quoteSensitivities(const std::vector<Time>&,
                                                             const std::vector<Real>&) const {
        return {};
    }

}
