#include <ql_ext/termstructures/meanrevertingforwardpricecurve.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>

namespace QuantLibExt {

    MeanRevertingForwardPriceCurve::MeanRevertingForwardPriceCurve(const Date& referenceDate,
                                                                   QuoteOrNumber spot,
                                                                   QuoteOrNumber level,
                                                                   QuoteOrNumber speed,
                                                                   const DayCounter& dayCounter)
    : ForwardPriceCurve(referenceDate, Calendar(), dayCounter), spot_(std::move(spot)),
      level_(std::move(level)), speed_(std::move(speed)) {
        observe();
    }

    MeanRevertingForwardPriceCurve::MeanRevertingForwardPriceCurve(Natural settlementDays,
                                                                   const Calendar& calendar,
                                                                   QuoteOrNumber spot,
                                                                   QuoteOrNumber level,
                                                                   QuoteOrNumber speed,
                                                                   const DayCounter& dayCounter)
    : ForwardPriceCurve(settlementDays, calendar, dayCounter), spot_(std::move(spot)),
      level_(std::move(level)), speed_(std::move(speed)) {
        observe();
    }

    void MeanRevertingForwardPriceCurve::observe() {
        registerWith(spot_);
        registerWith(level_);
        registerWith(speed_);
    }

    Real MeanRevertingForwardPriceCurve::spot() const {
        return detail::read(spot_, "the spot price");
    }

    Real MeanRevertingForwardPriceCurve::level() const {
        return detail::read(level_, "the long-run price level");
    }

    Real MeanRevertingForwardPriceCurve::decay(Time t) const {
        constexpr const char* name = "the forward curve's speed of reversion";
        return std::exp(-detail::nonNegative(name, detail::read(speed_, name)) * t);
    }

    Real MeanRevertingForwardPriceCurve::priceImpl(Time t) const {
        const Real share = decay(t);
        return spot() * share + level() * (1.0 - share);
    }

    std::vector<Real>
    MeanRevertingForwardPriceCurve::quoteSensitivities(const std::vector<Time>& times,
                                                       const std::vector<Real>& weights) const {
        std::vector<Real> result(3, 0.0);
        for (Size i = 0; i < times.size(); ++i) {
            const Real weight = weights.at(i), share = decay(times[i]);
            result[0] += weight * share;
            result[1] += weight * (1.0 - share);
            result[2] += weight * (level() - spot()) * times[i] * share;
        }
        return result;
    }

}
