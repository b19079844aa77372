#include <ql_ext/desk/pricing/instruments.hpp>
#include <ql_ext/indexes/fixingseries.hpp>
#include <ql_ext/instruments/makeaverageleg.hpp>
#include <ql_ext/instruments/paymentrule.hpp>
#include <ql_ext/instruments/averageswaption.hpp>
#include <ql_ext/instruments/listedtrades.hpp>
#include <ql_ext/desk/pricing/structures.hpp>

namespace QuantLibExt::Desk {

    void Instruments::clear() {
        options_.clear();
        averages_ = {};
        listed_.clear();
        fixingCount_ = 0;
    }

    // One series cannot serve both legs of a calendar spread.
    ext::shared_ptr<Index> Instruments::index(const TicketLeg& leg, bool mayShareSeries) {
        const Commodity& own = market_.data.commodities[leg.commodity];
        // Series of one name are taken for one.
        if (past_)
            return ext::make_shared<detail::FixingSeries>(
                join("the market for ", nameOf(own), " with nearby ", leg.nearby),
                past_(leg, mayShareSeries));
        const Natural nearby = mayShareSeries ? seriesFor(own, leg.nearby) : leg.nearby;
        ext::shared_ptr<Index>& result = indexes_[{leg.commodity, nearby, mayShareSeries}];
        if (result)
            return result;
        const auto series = own.fixings.find(nearby);
        std::string name = own.fixingSource;
        if (name.empty())
            name = own.fixings.empty() ? "the market, without --fixings," : "the market";
        name += market_.data.commodities.size() > 1 ? " for " + own.name : "";
        name += nearby > 0 && !own.fixings.empty() ? join(" with nearby ", nearby) : "";
        std::map<Date, Real> prices;
        if (series != own.fixings.end())
            for (const auto& [date, fixing] : series->second)
                prices[date] = fixing.price;
        return result = ext::make_shared<detail::FixingSeries>(std::move(name), std::move(prices));
    }

    AverageLeg Instruments::average(const TicketLeg& leg, const Terms& terms, bool mayShareSeries) {
        const FuturesExpiries& expiries = market_.conventions[leg.commodity].expiries;
        const Date::serial_type days = terms.end - terms.start, limit = maxFixings;
        QL_REQUIRE(days < limit ||
                       (days < 2 * limit && expiries.pricingCalendar().businessDaysBetween(
                                                terms.start, terms.end, true, true) <= limit),
                   "the trade has more fixings than the limit of " << maxFixings);
        const auto [first, last] =
            terms.pricing.days(market_, leg.commodity, terms.start, terms.end);
        // A month's own future may be past the ends of the market's list.
        std::optional<FuturesExpiries> own;
        if (terms.pricing.kind == PricingRule::OwnFuture)
            own.emplace(expiries.pricingCalendar(),
                        std::vector{lastTradingDay(market_, leg.commodity, terms.start)});
        AverageLeg result =
            MakeAverageLeg(market_.data.commodities[leg.commodity].name, own ? *own : expiries,
                           leg.gearing)
                .withNearby(std::max(leg.nearby, 1U))
                .withRollDays(leg.nearby == 0 ? 0 : leg.rollDays.value_or(expiries.rollDays()))
                .withIndex(index(leg, mayShareSeries))
                .over(first, last);
        QL_REQUIRE(!result.fixings.empty(), "there is no business day from "
                                                << io::iso_date(terms.start) << " to "
                                                << io::iso_date(terms.end));
        for (AveragingFixing& fixing : result.fixings)
            fixing.contractExpiry = leg.nearby == 0 ? Date() : fixing.contractExpiry;
        result.decimals = leg.decimals;
        fixingCount_ += result.fixings.size();
        return result;
    }

    std::vector<AverageLeg> Instruments::legsOf(const Terms& t) {
        std::vector<AverageLeg> legs = {average(t.leg, t, true)};
        if (t.otherLeg) {
            legs.push_back(average(*t.otherLeg, t,
                                   t.otherLeg->commodity != t.leg.commodity ||
                                       t.otherLeg->nearby == t.leg.nearby));
            legs.back().quantity *= -1.0;
        }
        return legs;
    }

    Date Instruments::paymentOf(const Terms& t, const std::vector<AverageLeg>& legs) const {
        const Date last =
            std::max(legs.front().fixings.back().date, legs.back().fixings.back().date);
        const detail::PaymentRule rule = {t.payment, t.paymentLag};
        const Calendar& calendar = market_.conventions[t.leg.commodity].expiries.pricingCalendar();
        const Date payment = rule.paymentDate(last, calendar);
        const Date& today = market_.data.date;
        QL_REQUIRE(payment >= today || last < today,
                   "the payment date, "
                       << io::iso_date(payment)
                       << ", has passed, and is before the last price is known, on "
                       << io::iso_date(last));
        return payment;
    }

    ext::shared_ptr<AverageOption> Instruments::build(const Terms& t) {
        std::vector<AverageLeg> legs = legsOf(t);
        const Date payment = paymentOf(t, legs);
        if (t.kind == Swap)
            return ext::make_shared<AverageSwap>(std::move(legs), 0.0, payment);
        ext::shared_ptr<StrikedTypePayoff> payoff =
            ext::make_shared<PlainVanillaPayoff>(Option::Call, 0.0);
        if (t.kind != Vanilla)
            payoff = ext::make_shared<CashOrNothingPayoff>(
                t.kind == DigitalCall ? Option::Call : Option::Put, t.strike, t.payout);
        if (t.otherLeg || t.leg.decimals)
            return ext::make_shared<AverageBasketOption>(payoff, std::move(legs), payment);
        const AverageLeg& leg = legs.front();
        if (t.floats)
            return ext::make_shared<AverageStrikeOption>(payoff, leg.fixings,
                                                         leg.fixings.back().date, payment,
                                                         leg.index, 1.0, leg.quantity, t.spread);
        return ext::make_shared<AveragePriceOption>(payoff, leg.fixings, payment, leg.index, 1.0,
                                                    leg.quantity, t.spread);
    }

    Instruments::Terms Instruments::termsOf(const Ticket& t, const Date& start, const Date& end) {
        const bool isSwap = t.product == Trade::Swap || t.isSwaption();
        const Real offset = strikeOffset(t);
        Terms terms = {start,
                       end,
                       t.payment,
                       t.paymentLag,
                       isSwap ? Swap : Vanilla,
                       t.floats,
                       t.spread - offset,
                       0.0,
                       0.0,
                       t.leg,
                       t.otherLeg,
                       t.pricing};
        if (t.isDigital()) {
            terms.kind = t.product == Trade::DigitalCall ? DigitalCall : DigitalPut;
            terms.strike = t.strike - offset;
            terms.payout = t.second;
        }
        return terms;
    }

    Real Instruments::volume(const Ticket& t, const Date& start, const Date& end) const {
        if (t.isPerHour)
            return hoursOf(start, end);
        if (t.per == Trade::CalendarDay)
            return Real(end - start + 1);
        if (t.per == Trade::PricingDay && t.pricing.takesLastDays())
            return Real(t.pricing.count);
        if (t.per == Trade::PricingDay)
            return Real(
                market_.conventions[t.leg.commodity].expiries.pricingCalendar().businessDaysBetween(
                    start, end, true, true));
        if (t.per == Trade::Whole && t.isStrip)
            return 1.0 /
                   Real(12 * (t.end.year() - t.start.year()) + t.end.month() - t.start.month() + 1);
        return 1.0;
    }

    const std::vector<Instruments::Average>& Instruments::averagesOf(const Ticket& t) {
        const Terms whole = termsOf(t, t.start, t.end);
        auto& all = averages_[t.isStrip ? 1 : 0];
        if (const auto known = all.find(whole); known != all.end())
            return known->second;
        std::vector<Average> averages;
        for (const auto& [start, end] : t.periods()) {
            const Terms terms = termsOf(t, start, end);
            ext::shared_ptr<AverageOption>& option = options_[terms];
            if (!option)
                option = build(terms);
            averages.push_back({start, end, option});
        }
        return all[whole] = std::move(averages);
    }

    void
    Instruments::addAverage(const Ticket& t, const Average& own, std::vector<BookTrade>& parts) {
        ext::shared_ptr<AverageOption> option = own.option;
        if (std::optional<AverageBarrier> barrier = t.barrier) {
            if (barrier->observed == AverageBarrier::FinalAverage)
                barrier->level -= strikeOffset(t);
            option = ext::make_shared<AverageBarrierOption>(*option, *barrier);
            fixingCount_ += option->fixings().size();
        }

        holdStructure(t, option, t.quantity * volume(t, own.start, own.end), parts);
    }

    void Instruments::addListed(const Ticket& t, std::vector<BookTrade>& parts) {
        const std::string& commodity = market_.data.commodities[t.leg.commodity].name;
        ext::shared_ptr<AverageOption>& instrument = listed_[{
            t.leg.commodity, t.product == Trade::Future, t.expiry, t.futureExpiry, t.style}];
        if (!instrument) {
            // The front series may be another future's, so the ticket says when its own has fixed.
            ext::shared_ptr<Index> fixed;
            if (t.lastPrice)
                fixed = ext::make_shared<detail::FixingSeries>(
                    join(commodity, " of ", t.futureExpiry),
                    std::map<Date, Real>{{t.expiry, *t.lastPrice}});
            if (t.product == Trade::Future)
                instrument =
                    ext::make_shared<FuturesPosition>(t.futureExpiry, 0.0, 1.0, commodity, fixed);
            else
                instrument = ext::make_shared<FuturesOption>(
                    ext::make_shared<PlainVanillaPayoff>(Option::Call, t.strike), t.expiry,
                    t.futureExpiry, t.style, 1.0, commodity, fixed);
        }
        holdStructure(t, instrument, t.quantity * volume(t, t.start, t.end), parts);
    }

    void Instruments::addSwaption(const Ticket& t, std::vector<BookTrade>& parts) {
        std::vector<ext::shared_ptr<AverageSwap>> swaps;
        for (const auto& [start, end] : t.periods()) {
            const Terms terms = termsOf(t, start, end);
            std::vector<AverageLeg> legs = legsOf(terms);
            const Date payment = paymentOf(terms, legs);
            swaps.push_back(ext::make_shared<AverageSwap>(std::move(legs), t.strike - t.spread,
                                                          payment, volume(t, start, end)));
        }
        const Option::Type type = t.product == Trade::CallSwaption ? Option::Call : Option::Put;
        parts.emplace_back(ext::make_shared<AverageSwaption>(type, swaps, t.expiry)).multiple =
            t.quantity;
    }

    void Instruments::add(const Ticket& ticket, Size row, Parts& parts) {
        if (ticket.expiry == Date()) {
            for (const Average& own : averagesOf(ticket)) {
                addAverage(ticket, own, parts.trades);
                parts.owners.resize(parts.trades.size(), {row, own.start, own.end});
            }
        } else if (ticket.expiry >= market_.data.date) {
            if (ticket.isListed())
                addListed(ticket, parts.trades);
            else
                addSwaption(ticket, parts.trades);
            parts.owners.resize(parts.trades.size(), {row, ticket.start, ticket.end});
        }
    }

}
