#include <ql_ext/termstructures/convenienceyieldcurve.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    ConvenienceYieldCurve::ConvenienceYieldCurve(Handle<ForwardPriceCurve> forwardCurve,
                                                 Handle<YieldTermStructure> riskFreeCurve)
    : forward_(std::move(forwardCurve)), riskFree_(std::move(riskFreeCurve)) {
        registerWith(forward_);
        registerWith(riskFree_);
    }

    const ForwardPriceCurve& ConvenienceYieldCurve::forward() const {
        return detail::linked(forward_, detail::forwardName);
    }

    Date ConvenienceYieldCurve::maxDate() const {
        return std::min(detail::reach(forward()),
                        detail::reach(detail::linked(riskFree_, "risk-free curve")));
    }

    DiscountFactor ConvenienceYieldCurve::discountImpl(Time t) const {
        const YieldTermStructure& rate = detail::linked(riskFree_, "risk-free curve");
        const detail::TimeMap rateTime(forward(), rate, "risk-free curve");
        return detail::positive("the forward price", forward().price(t, true)) /
               detail::positive("the spot price", forward().price(0.0)) *
               detail::discountAt(rate, rateTime(t)) / detail::discountAt(rate, rateTime(0.0));
    }

}
