#include <ql_ext/termstructures/deterministiccurve.hpp>

namespace QuantLibExt {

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
