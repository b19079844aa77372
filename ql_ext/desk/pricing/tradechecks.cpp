#include <ql_ext/desk/pricing/tradechecks.hpp>
#include <ql_ext/desk/pricing/marketchecks.hpp>
#include <ql_ext/desk/terms/fields.hpp>

namespace QuantLibExt::Desk {

    namespace {

        bool isPaidBy(const Date& today, const Ticket& ticket, const Date& lastFixing) {
            const Date::serial_type mostLag =
                2 * Date::serial_type(std::min(ticket.paymentLag, 100U));
            return std::max(ticket.payment, lastFixing + mostLag) < today;
        }

    }

    void TradeChecks::checkSeasoned(const TicketLeg& leg,
                                    Size line,
                                    const Date& start,
                                    const Date& end) {
        const Commodity& own = market_.data.commodities[leg.commodity];
        const auto fixings = own.fixings.find(seriesFor(own, leg.nearby));
        if (fixings == own.fixings.end())
            return;
        Series& series = series_[{leg.commodity, fixings->first}];
        const FuturesExpiries& expiries = market_.conventions[leg.commodity].expiries;
        const std::pair kind(leg.nearby,
                             leg.nearby == 0 ? 0 : leg.rollDays.value_or(expiries.rollDays()));
        if (!series.users.empty() && series.users.count(kind) == 0)
            messages_.warn(
                placeOf(source_, line),
                join("this trade and the one on line ", series.users.begin()->second,
                     " average different prices, but take their past from one series in ",
                     own.fixingSource));
        series.users.emplace(kind, line);
        const Date last = std::min(end, market_.data.date);
        if (!series.checkedPeriods.emplace(start, last).second)
            return;
        for (auto day = fixings->second.lower_bound(start);
             day != fixings->second.end() && day->first <= last; ++day)
            if (series.checkedDays.insert(day->first).second)
                checkFixing(own, fixings->second, expiries.pricingCalendar(), day->first,
                            messages_);
    }

    void TradeChecks::checkCovariance(const Trade& trade, const Ticket& ticket) {
        const ModelSettings& s = market_.data.model;
        if (s.name == "factor" || !s.covariance.empty() || s.statesCovariance() ||
            ticket.product == Trade::Swap || ticket.end <= market_.data.date)
            return;
        constexpr Date::serial_type twoMonths = 62;
        constexpr Size mostNamed = 5;
        const bool isCalendarSpread =
            ticket.otherLeg && ticket.otherLeg->commodity == ticket.leg.commodity;
        const bool isLong =
            !ticket.isStrip && ticket.end - std::max(ticket.start, market_.data.date) > twoMonths;
        const bool isOpenSwaption = ticket.expiry > market_.data.date;
        if (ticket.isSwaption() ? !isOpenSwaption : !isCalendarSpread && !isLong)
            return;
        hasSwaption_ = hasSwaption_ || ticket.isSwaption();
        if (++dependents_ <= mostNamed)
            dependentIds_ += (dependents_ == 1 ? "" : ", ") + inQuotes(trade.id);
        else if (dependents_ == mostNamed + 1)
            dependentIds_ += " and more";
    }

    void TradeChecks::checkLastDays(const Ticket& ticket, Size line) {
        const Date& today = market_.data.date;
        for (const auto& [start, end] : ticket.periods()) {
            for (const TicketLeg& leg : {ticket.leg, ticket.otherLeg.value_or(ticket.leg)}) {
                const auto [first, last] = ticket.pricing.days(market_, leg.commodity, start, end);
                if (first > today)
                    return;
                if (!isPaidBy(today, ticket, last))
                    checkSeasoned(leg, line, first, last);
            }
        }
    }

    void TradeChecks::finish() {
        if (laterTrades_ > 0)
            messages_.note(
                source_, join("trades dated after ", io::iso_date(market_.data.date),
                              " are not in the book yet, and have rows of zeros: ", laterTrades_));
        const char* const remedy =
            market_.data.model.name == "futures" ? "" : "--model futures or factor, with ";
        if (dependents_ > 0)
            messages_.note(
                source_, join(hasSwaption_ ? "swaptions and " : "",
                              "options on calendar spreads and long averages (", dependentIds_,
                              ") depend on the curve's covariance, and here all contracts move as "
                              "one: give ",
                              remedy, "--covariance typical or history"));
    }

    void TradeChecks::check(const Trade& trade, const Ticket& ticket, bool isInBook) {
        if (const auto [first, isNew] =
                ids_.emplace(std::hash<std::string>()(trade.id), trade.line);
            !isNew && !trade.id.empty())
            messages_.warn(
                placeOf(source_, trade.line),
                join("the id ", inQuotes(trade.id), " is on line ", first->second, " too"));
        laterTrades_ += isInBook ? 0 : 1;
        if (!isInBook || ticket.isListed())
            return;
        checkCovariance(trade, ticket);
        for (const TicketLeg& leg : {ticket.leg, ticket.otherLeg.value_or(ticket.leg)}) {
            const Commodity& own = market_.data.commodities[leg.commodity];
            if (!own.isSwapCurve)
                continue;
            const Date firstOpen = std::max(ticket.start, market_.data.date + 1);
            if (firstOpen <= ticket.end &&
                Date::endOfMonth(firstOpen) < own.futures.front().expiry - 15) {
                messages_.warn(placeOf(source_, trade.line),
                               "it prices before the first month of its swap curve, which is "
                               "extrapolated: quote the balance of that month");
                break;
            }
        }
        if (ticket.isSwaption())
            return;
        if (ticket.pricing.takesLastDays()) {
            checkLastDays(ticket, trade.line);
            return;
        }
        if (ticket.start > market_.data.date || isPaidBy(market_.data.date, ticket, ticket.end))
            return;
        const Date month(1, market_.data.date.month(), market_.data.date.year());
        const Date start =
            ticket.isStrip ?
                std::max(ticket.start, ticket.paymentLag > 0 ? month - 1 * Months : month) :
                ticket.start;
        checkSeasoned(ticket.leg, trade.line, start, ticket.end);
        if (ticket.otherLeg && ticket.otherLeg->commodity != ticket.leg.commodity)
            checkSeasoned(*ticket.otherLeg, trade.line, start, ticket.end);
    }

}
