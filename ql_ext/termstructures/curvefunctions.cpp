#include <ql_ext/termstructures/curvefunctions.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/errors.hpp>

namespace QuantLibExt::detail {

    namespace {

        // A curve that starts after today may bend at its start.
        std::vector<Time> knotsFrom(const DeterministicCurve& curve, Time origin, Time horizon) {
            std::vector<Time> knots = curve.knots(origin + horizon);
            if (origin < 0.0)
                knots.push_back(0.0);
            return knots;
        }

    }

    Time timeOfToday(const TermStructure& curve, const Date& today) {
        return curve.referenceDate() == today ? 0.0 : curve.timeFromReference(today);
    }

    TimeFunction
    forwardFunction(const Handle<ForwardPriceCurve>& handle, const Date& today, Time horizon) {
        const ForwardPriceCurve& prices = linked(handle, forwardName);
        const Time origin = timeOfToday(prices, today);
        checkReach(prices, origin + horizon, forwardName);
        return {[link = handle.currentLink()](Time t) { return link->price(t, true); },
                knotsFrom(prices, origin, horizon), origin};
    }

    TimeFunction parameterFunction(const Handle<ParameterCurve>& handle,
                                   const char* name,
                                   const ForwardPriceCurve& prices,
                                   const Date& today,
                                   Time horizon) {
        const ParameterCurve& curve = linked(handle, name);
        QL_REQUIRE(curve.dayCounter() == prices.dayCounter(),
                   "the day counter of the " << name << " (" << curve.dayCounter()
                                             << ") must be that of the forward curve ("
                                             << prices.dayCounter() << ")");
        const Time origin = timeOfToday(curve, today);
        // Curves that start on different dates must agree on the time between later ones.
        if (curve.referenceDate() != prices.referenceDate()) {
            const bool earlier = curve.referenceDate() < prices.referenceDate();
            [[maybe_unused]] const auto map =
                earlier ? TimeMap(prices, curve, name) : TimeMap(curve, prices, forwardName);
        }
        // Not every use reads the curve up to the horizon, so each read is checked.
        static const Date never = Date::maxDate();
        const Time end =
            curve.allowsExtrapolation() || curve.maxDate() == never ? QL_MAX_REAL : curve.maxTime();
        auto value = [link = handle.currentLink(), name, end](Time t) {
            if (t > end)
                checkReach(*link, t, name);
            try {
                return link->value(t, true);
            } catch (const Error&) {
                rethrowWithin(join("in the ", name, ", "));
            }
        };
        return {std::move(value), knotsFrom(curve, origin, horizon), origin};
    }

}
