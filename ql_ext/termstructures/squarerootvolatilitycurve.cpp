#include <ql_ext/termstructures/squarerootvolatilitycurve.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    SquareRootVolatilityCurve::SquareRootVolatilityCurve(Handle<ParameterCurve> blackVolatility,
                                                         Handle<ForwardPriceCurve> forwardCurve)
    : black_(std::move(blackVolatility)), forward_(std::move(forwardCurve)) {
        registerWith(black_);
        registerWith(forward_);
    }

    const ParameterCurve& SquareRootVolatilityCurve::black() const {
        return detail::linked(black_, "Black volatility curve");
    }

    Real SquareRootVolatilityCurve::rootOfSpot() const {
        return std::sqrt(detail::positive(
            "the spot price", detail::linked(forward_, detail::forwardName).price(0.0, true)));
    }

    Date SquareRootVolatilityCurve::maxDate() const {
        return detail::reach(black());
    }

    std::vector<Real>
    SquareRootVolatilityCurve::quoteSensitivities(const std::vector<Time>& times,
                                                  const std::vector<Real>& weights) const {
        std::vector<Real> result = black().quoteSensitivities(times, weights);
        const Real root = rootOfSpot();
        for (Real& x : result)
            x *= root;
        return result;
    }

}
