#include <ql_ext/termstructures/carryforwardpricecurve.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql/termstructures/yield/discountcurve.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/termstructures/yield/forwardcurve.hpp>
#include <ql/termstructures/yield/zerocurve.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <algorithm>

namespace QuantLibExt {

    namespace {

        constexpr const char* rateName = "risk-free curve";
        constexpr const char* yieldName = "convenience-yield curve";

        template <class Curve>
        bool addPillars(const YieldTermStructure& curve, std::vector<Time>& knots) {
            const auto* known = dynamic_cast<const Curve*>(&curve);
            if (known != nullptr)
                knots.insert(knots.end(), known->times().begin(), known->times().end());
            return known != nullptr;
        }

        // QuantLib has no general way to ask a yield curve for its knots.
        bool addKnots(const YieldTermStructure& curve,
                      const detail::TimeMap& map,
                      std::vector<Time>& knots) {
            if (const auto* flat = dynamic_cast<const FlatForward*>(&curve))
                return flat->compounding() == Continuous || flat->compounding() == Compounded;
            std::vector<Time> own = curve.jumpTimes();
            if (!addPillars<DiscountCurve>(curve, own) && !addPillars<ZeroCurve>(curve, own) &&
                !addPillars<ForwardCurve>(curve, own))
                return false;
            for (const Time t : own)
                knots.push_back(map.inverse(t));
            return true;
        }

    }

    struct CarryForwardPriceCurve::State {
        const YieldTermStructure *rate, *yield;
        detail::TimeMap rateTime, yieldTime;
        Real spot, growthToToday;

        Real growth(Time t) const {
            return yield->discount(yieldTime(t), true) / rate->discount(rateTime(t), true) /
                   growthToToday;
        }
    };

    CarryForwardPriceCurve::CarryForwardPriceCurve(QuoteOrNumber spot,
                                                   Handle<YieldTermStructure> riskFreeCurve,
                                                   Handle<YieldTermStructure> convenienceYieldCurve,
                                                   const DayCounter& dayCounter)
    : ForwardPriceCurve(0, NullCalendar(), dayCounter), spot_(std::move(spot)),
      riskFree_(std::move(riskFreeCurve)), convenienceYield_(std::move(convenienceYieldCurve)) {
        registerWith(spot_);
        registerWith(riskFree_);
        registerWith(convenienceYield_);
    }

    DayCounter CarryForwardPriceCurve::dayCounter() const {
        const DayCounter own = ForwardPriceCurve::dayCounter();
        return own.empty() ? detail::linked(riskFree_, rateName).dayCounter() : own;
    }

    Date CarryForwardPriceCurve::maxDate() const {
        return std::min(detail::reach(detail::linked(riskFree_, rateName)),
                        detail::reach(detail::linked(convenienceYield_, yieldName)));
    }

    void CarryForwardPriceCurve::update() {
        state_.reset();
        ForwardPriceCurve::update();
    }

    const CarryForwardPriceCurve::State& CarryForwardPriceCurve::state() const {
        if (!state_) {
            const YieldTermStructure& rate = detail::linked(riskFree_, rateName);
            const YieldTermStructure& yield = detail::linked(convenienceYield_, yieldName);
            State state = {&rate,
                           &yield,
                           {*this, rate, rateName},
                           {*this, yield, yieldName},
                           detail::read(spot_, "the spot price"),
                           1.0};
            state.growthToToday = state.growth(0.0);
            state_ = ext::make_shared<State>(state);
        }
        return *state_;
    }

    Real CarryForwardPriceCurve::priceImpl(Time t) const {
        // A copy, since a yield curve that recalculates may notify this curve.
        const State s = state();
        return s.spot * s.growth(t);
    }

    std::vector<Time> CarryForwardPriceCurve::knots(Time until) const {
        const State s = state();
        std::vector<Time> times;
        if (!addKnots(*s.rate, s.rateTime, times) || !addKnots(*s.yield, s.yieldTime, times))
            return ForwardPriceCurve::knots(until);
        times.erase(std::remove_if(times.begin(), times.end(),
                                   [until](Time t) { return t > until + 1e-9; }),
                    times.end());
        return times;
    }

    std::vector<Real>
    CarryForwardPriceCurve::quoteSensitivities(const std::vector<Time>& times,
                                               const std::vector<Real>& weights) const {
        const State s = state();
        Real sum = 0.0;
        for (Size i = 0; i < times.size(); ++i)
            sum += weights.at(i) * s.growth(times[i]);
        return {sum};
    }

}
