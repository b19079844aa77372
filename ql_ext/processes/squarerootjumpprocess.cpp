#include <ql_ext/processes/squarerootjumpprocess.hpp>
#include <ql_ext/methods/simulation/squarerootscheme.hpp>
#include <ql_ext/termstructures/curvefunctions.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/math/distributions/normaldistribution.hpp>
#include <ql/settings.hpp>
#include <array>
#include <cstring>

namespace QuantLibExt {

    namespace {

        using detail::SquareRootScheme;
        constexpr Real stepsPerYear = 52.0;

        SquareRootScheme
        scheme(const SquareRootJumpProcess& process, Time t0, Time dt, Real density) {
            const Time end = detail::nonNegative("the start of the step", t0) +
                             detail::nonNegative("the length of the step", dt);
            return {process.dynamics(end), {t0, end}, density};
        }

        // SplitMix64 spreads the digits of two numbers over the generator's state.
        SquareRootScheme::Generator seededBy(Real first, Real second) {
            std::array<std::uint32_t, 3> seeds{};
            std::uint64_t state = 0;
            const std::array<Real, 3> inputs = {first, second, first};
            for (Size round = 0; round < 2 * seeds.size(); ++round) {
                std::uint64_t bits = 0;
                std::memcpy(&bits, &inputs[round % 3], sizeof bits);
                state += bits + 0x9e3779b97f4a7c15ULL;
                state = (state ^ (state >> 30U)) * 0xbf58476d1ce4e5b9ULL;
                state = (state ^ (state >> 27U)) * 0x94d049bb133111ebULL;
                state ^= state >> 31U;
                seeds[round % 3] = std::uint32_t(state >> 32U);
            }
            auto* begin = seeds.data();
            return {begin, begin + seeds.size()};
        }

    }

    Jumps::Jumps(Handle<ParameterCurve> intensity,
                 ext::shared_ptr<JumpSize> size,
                 Real intensityPerPrice)
    : intensity_(std::move(intensity)), size_(std::move(size)),
      intensityPerPrice_(
          detail::nonNegative("the jump intensity per unit of price", intensityPerPrice)) {
        QL_REQUIRE(size_, "the jump size is a null pointer");
    }

    SquareRootJumpProcess::SquareRootJumpProcess(Handle<ForwardPriceCurve> forwardCurve,
                                                 Handle<YieldTermStructure> riskFreeCurve,
                                                 Handle<ParameterCurve> volatility,
                                                 const MeanReversion& meanReversion,
                                                 Jumps jumps)
    : forward_(std::move(forwardCurve)), riskFree_(std::move(riskFreeCurve)),
      volatility_(std::move(volatility)), meanReversion_(meanReversion), jumps_(std::move(jumps)) {
        registerWith(forward_);
        registerWith(riskFree_);
        registerWith(volatility_);
        registerWith(jumps_.intensity());
        registerWith(Settings::instance().evaluationDate());
    }

    SquareRootDynamics SquareRootJumpProcess::dynamics(Time horizon) const {
        detail::nonNegative("the horizon", horizon);
        const Date today = Settings::instance().evaluationDate();
        const ForwardPriceCurve& prices = detail::linked(forward_, detail::forwardName);
        SquareRootDynamics result = {
            detail::forwardFunction(forward_, today, horizon),
            detail::parameterFunction(volatility_, "volatility curve", prices, today, horizon),
            meanReversion_, jumps_.size()};
        // A quote beyond the horizon shapes the curve before it.
        for (const Time knot : result.forward.knots)
            QL_REQUIRE(knot <= result.forward.origin + horizon || prices.price(knot, true) > 0.0,
                       "the forward price at time " << knot << " (" << prices.price(knot, true)
                                                    << ") must be a positive number");
        if (jumps_.size()) {
            result.intensity = detail::parameterFunction(jumps_.intensity(), "jump intensity curve",
                                                         prices, today, horizon);
            result.intensityPerPrice = jumps_.intensityPerPrice();
        }
        return result;
    }

    Real SquareRootJumpProcess::x0() const {
        const Date today = Settings::instance().evaluationDate();
        const ForwardPriceCurve& prices = detail::linked(forward_, detail::forwardName);
        return detail::positive("the spot price",
                                prices.price(today, today < prices.referenceDate()));
    }

    Real SquareRootJumpProcess::drift(Time t, Real x) const {
        const SquareRootDynamics model = dynamics(t);
        // The slope to the right of t, where the curve goes on.
        constexpr Time h = 1e-6;
        const auto forward = [&model](Time u) {
            return model.forward.value(model.forward.origin + u);
        };
        const Real price = detail::positive("the forward price", forward(t));
        const Real slope = (4.0 * forward(t + h) - 3.0 * price - forward(t + 2.0 * h)) / (2.0 * h);
        const Real jumpMean = model.jumpSize ? model.jumpSize->mean() : 0.0;
        const Real trend = slope - model.intensity.value(model.intensity.origin + t) * jumpMean;
        return meanReversion_.speed() * (price - x) +
               trend * (meanReversion_.isProportional() ? x / price : 1.0) -
               model.intensityPerPrice * jumpMean * x;
    }

    Real SquareRootJumpProcess::diffusion(Time t, Real x) const {
        const TimeFunction sigma = dynamics(t).volatility;
        return sigma.value(sigma.origin + t) * std::sqrt(std::max(x, 0.0));
    }

    Real SquareRootJumpProcess::expectation(Time t0, Real x0, Time dt) const {
        return scheme(*this, t0, dt, 10.0 * stepsPerYear).moments(x0).first;
    }

    Real SquareRootJumpProcess::variance(Time t0, Real x0, Time dt) const {
        return scheme(*this, t0, dt, 10.0 * stepsPerYear).moments(x0).second;
    }

    Real SquareRootJumpProcess::stdDeviation(Time t0, Real x0, Time dt) const {
        return std::sqrt(variance(t0, x0, dt));
    }

    Real SquareRootJumpProcess::evolve(Time t0, Real x0, Time dt, Real dw) const {
        const SquareRootScheme steps = scheme(*this, t0, dt, stepsPerYear);
        SquareRootScheme::Generator generator = seededBy(dw, t0);
        // A Brownian bridge shares the whole move among the steps.
        Real price = detail::finite("the price", x0),
             move = detail::finite("the normal draw", dw) * std::sqrt(dt);
        for (const SquareRootScheme::Step& step : steps.steps()) {
            const Time h = step.end - step.start;
            const Real share = h / (steps.steps().back().end - step.start);
            Real increment = share * move;
            if (share < 1.0)
                increment +=
                    std::sqrt(h * (1.0 - share)) *
                    InverseCumulativeNormal::standard_value(SquareRootScheme::uniform(generator));
            move -= increment;
            price = steps.advance(step, price, increment / std::sqrt(h), generator);
        }
        return price;
    }

    Time SquareRootJumpProcess::time(const Date& date) const {
        const ForwardPriceCurve& prices = detail::linked(forward_, detail::forwardName);
        return prices.timeFromReference(date) -
               detail::timeOfToday(prices, Settings::instance().evaluationDate());
    }

}
