#include <ql_ext/pricingengines/contract/pricereader.hpp>
#include <ql_ext/termstructures/curveinputs.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql_ext/pricingengines/contract/task.hpp>
#include <ql/processes/blackscholesprocess.hpp>

namespace QuantLibExt::detail {

    namespace {

        template <class T>
        ext::shared_ptr<T> currentLink(const Handle<T>& handle, const char* name) {
            linked(handle, name);
            return handle.currentLink();
        }

    }

    PriceReader::PriceReader(const Underlying& commodity, const Date& today)
    : curve_(commodity.spot ? nullptr : currentLink(commodity.forwardCurve, forwardName)),
      rate_(commodity.spot ? currentLink(commodity.spot->riskFreeRate(), "risk-free curve") :
                             nullptr),
      yield_(commodity.spot ? currentLink(commodity.spot->dividendYield(), "dividend curve") :
                              nullptr),
      clock_(curve_ != nullptr ? static_cast<const TermStructure&>(*curve_) : *rate_, today) {
        if (curve_ != nullptr)
            return;
        yieldClock_.emplace(*yield_, today);
        spot_ = positive("the spot price", read(commodity.spot->stateVariable(), "the spot price"));
        growthToToday_ = growth({0.0, 0.0});
    }

    Real PriceReader::growth(const Delivery& delivery) const {
        return discountAt(*yield_, yieldClock_->origin() + delivery.yieldTime) /
               (discountAt(*rate_, clock_.origin() + delivery.time) * growthToToday_);
    }

    void PriceReader::checkReach(const Delivery& delivery) const {
        if (curve_ != nullptr) {
            detail::checkReach(*curve_, clock_.origin() + delivery.time, forwardName);
            return;
        }
        detail::checkReach(*rate_, clock_.origin() + delivery.time, "risk-free curve");
        detail::checkReach(*yield_, yieldClock_->origin() + delivery.yieldTime, "dividend curve");
    }

    Real PriceReader::price(const Delivery& delivery) const {
        return curve_ != nullptr ? curve_->price(clock_.origin() + delivery.time, true) :
                                   spot_ * growth(delivery);
    }

    Real PriceReader::dailyCarry() const {
        constexpr Real share = 1.0 / 256.0;
        const Real yearly = std::log(
            growth({share * clock_.days(365) / 365.0, share * yieldClock_->days(365) / 365.0}));
        return yearly / share;
    }

    void PriceReader::addEntries(Risk& risk,
                                 Risk::Entry first,
                                 const std::vector<Delivery>& deliveries,
                                 const std::vector<Real>& byPrice) const {
        if (curve_ == nullptr) {
            for (Size i = 0; i < deliveries.size(); ++i)
                first.value += byPrice[i] * growth(deliveries[i]);
            risk.entries.push_back(std::move(first));
            return;
        }
        std::vector<Time> times;
        times.reserve(deliveries.size());
        for (const Delivery& delivery : deliveries)
            times.push_back(clock_.origin() + delivery.time);
        addQuoteEntries(risk, std::move(first), *curve_, std::move(times), byPrice);
    }

}
