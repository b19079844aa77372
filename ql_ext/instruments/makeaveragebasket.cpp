#include <ql_ext/instruments/makeaveragebasket.hpp>
#include <ql_ext/instruments/periods.hpp>
#include <algorithm>

namespace QuantLibExt {

    MakeAverageBasket::MakeAverageBasket(const Date& start,
                                         const Date& end,
                                         Real strike,
                                         Real quantity)
    : start_(start), end_(end), strike_(strike), quantity_(quantity) {
        detail::checkPeriod(start, end);
    }

    MakeAverageBasket::MakeAverageBasket(Month month, Year year, Real strike, Real quantity)
    : MakeAverageBasket(
          Date(1, month, year), Date::endOfMonth(Date(1, month, year)), strike, quantity) {}

    MakeAverageBasket& MakeAverageBasket::withLeg(MakeAverageLeg leg) {
        legs_.push_back(std::move(leg));
        return *this;
    }

    MakeAverageBasket& MakeAverageBasket::withType(Option::Type type) {
        type_ = type;
        return *this;
    }

    MakeAverageBasket& MakeAverageBasket::withQuantityPer(QuantityPer per) {
        per_ = per;
        return *this;
    }

    MakeAverageBasket& MakeAverageBasket::withPaymentLag(Natural days, const Calendar& calendar) {
        payment_ = detail::laggedPayment(days, calendar);
        return *this;
    }

    MakeAverageBasket& MakeAverageBasket::withPaymentDate(const Date& date) {
        payment_.date = date;
        return *this;
    }

    MakeAverageBasket& MakeAverageBasket::withPricingEngine(ext::shared_ptr<PricingEngine> engine) {
        engine_ = std::move(engine);
        return *this;
    }

    template <class Trade>
    ext::shared_ptr<Trade> MakeAverageBasket::build(const AveragingPeriod& period) const {
        QL_REQUIRE(!legs_.empty(), "the trade has no legs");
        std::vector<AverageLeg> legs;
        Date last;
        for (const MakeAverageLeg& rule : legs_) {
            const AverageLeg& leg = legs.emplace_back(rule.over(period.start, period.end));
            QL_REQUIRE(!leg.fixings.empty(),
                       "the leg on " << leg.commodity
                                     << " has no business day in its period, in the trade from "
                                     << period.start << " to " << period.end);
            last = std::max(last, leg.fixings.back().date);
        }

        Real quantity = period.quantity == Null<Real>() ? quantity_ : period.quantity;
        if (per_ == CalendarDay)
            quantity *= Real(period.end.serialNumber() - period.start.serialNumber() + 1);
        else if (per_ == PricingDay)
            quantity *= Real(legs.front().fixings.size());
        const Date payment = period.paymentDate == Date() ?
                                 payment_.paymentDate(last, legs_.front().pricingCalendar()) :
                                 period.paymentDate;
        const Real strike = period.strike == Null<Real>() ? strike_ : period.strike;

        ext::shared_ptr<Trade> trade;
        if constexpr (std::is_same_v<Trade, AverageSwap>)
            trade = ext::make_shared<Trade>(std::move(legs), strike, payment, quantity);
        else
            trade = ext::make_shared<Trade>(ext::make_shared<PlainVanillaPayoff>(type_, strike),
                                            std::move(legs), payment, quantity);
        trade->setPricingEngine(engine_);
        return trade;
    }

    template <class Trade>
    std::vector<ext::shared_ptr<Trade>>
    MakeAverageBasket::strip(std::vector<AveragingPeriod> periods) const {
        if (periods.empty()) {
            for (const auto& month : detail::monthsOf(start_, end_)) {
                const auto fixes = [&](const MakeAverageLeg& leg) {
                    return !leg.over(month.first, month.second).fixings.empty();
                };
                if (std::any_of(legs_.begin(), legs_.end(), fixes))
                    periods.push_back({month.first, month.second});
            }
        }
        // What is wrong with a strip that has no month shows in the whole period.
        if (periods.empty())
            periods.push_back({start_, end_});
        std::vector<ext::shared_ptr<Trade>> trades;
        trades.reserve(periods.size());
        for (const AveragingPeriod& period : periods)
            trades.push_back(build<Trade>(period));
        return trades;
    }

    ext::shared_ptr<AverageBasketOption> MakeAverageBasket::option() const {
        return build<AverageBasketOption>({start_, end_});
    }

    ext::shared_ptr<AverageSwap> MakeAverageBasket::swap() const {
        return build<AverageSwap>({start_, end_});
    }

    std::vector<ext::shared_ptr<AverageBasketOption>>
    MakeAverageBasket::optionStrip(const std::vector<AveragingPeriod>& periods) const {
        return strip<AverageBasketOption>(periods);
    }

    std::vector<ext::shared_ptr<AverageSwap>>
    MakeAverageBasket::swapStrip(const std::vector<AveragingPeriod>& periods) const {
        return strip<AverageSwap>(periods);
    }

}
