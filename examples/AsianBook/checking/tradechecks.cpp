#include "tradechecks.hpp"
#include "marketchecks.hpp"
#include <algorithm>

namespace book {

    namespace {

        bool namesATerm(const std::string& header) {
            const std::vector<std::string> parts = words(header);
            const bool isStrike = std::find(parts.begin(), parts.end(), "strike") != parts.end();
            return std::any_of(parts.begin(), parts.end(), [isStrike](const std::string& part) {
                return isAmong(part, {"knock", "knockout", "knockin", "ko", "ki", "rebate",
                                      "trigger", "cap", "floor", "leverage", "multiplier",
                                      "strike3", "weights", "quanto", "lookback"}) ||
                       part.rfind("barrier", 0) == 0 ||
                       (isStrike &&
                        isAmong(part, {"high", "low", "upper", "lower", "call", "put", "3"}));
            });
        }

        bool changesTheTrade(const std::string& value, const Ticket& ticket, bool hasSide) {
            if (isAmong(value, {"swap", "averageswap"}))
                return ticket.product != Ticket::Swap;
            if (isAmong(value, {"digital", "binary"}))
                return ticket.product < Ticket::DigitalCall;
            if (isAmong(value, {"sell", "sold", "short"}))
                return !hasSide && ticket.quantity > 0.0;
            return isAmong(value, {"cancelled",  "canceled",  "void",      "voided",     "deleted",
                                   "terminated", "unwound",   "rejected",  "dead",       "inactive",
                                   "closedout",  "novated",   "exercised", "knockedout", "knockout",
                                   "knockin",    "barrier",   "upandout",  "downandout", "upandin",
                                   "downandin",  "geometric", "american",  "bermudan",   "lookback",
                                   "quanto",     "weekly"});
        }

    }

    TradeChecks::TradeChecks(const Settings& settings,
                             const Market& market,
                             const TradeReader& reader,
                             Messages& messages)
    : settings_(settings), market_(market), reader_(reader), messages_(messages) {
        const Table& table = reader.table();
        std::string names;
        for (const std::size_t place : table.skipped()) {
            skipped_.emplace_back(place, namesATerm(table.headerAt(place)));
            names += (names.empty() ? "" : ", ") + inQuotes(table.headerAt(place));
        }
        if (!names.empty())
            messages.note(table.headerPlace() + ": note: these columns are skipped: " + names);
        ids_.reserve(table.rowCount());
    }

    void TradeChecks::checkSkipped(const Ticket& ticket) const {
        const Table& table = reader_.table();
        for (const auto& [place, isTerm] : skipped_) {
            const std::string& cell = table.cellAt(place);
            if (isMissing(cell))
                continue;
            const std::string value = word(cell);
            const bool isBlank = isAmong(value, {"no", "n", "false"}) ||
                                 value.find_first_not_of("0,") == std::string::npos;
            QL_REQUIRE(
                isBlank || !(isTerm || changesTheTrade(value, ticket, reader_.hasSide())),
                "the column "
                    << inQuotes(table.headerAt(place)) << " says " << inQuotes(cell)
                    << ", which the price would leave out; --ignore-column skips it all the same");
        }
    }

    void TradeChecks::checkSeasoned(const Leg& leg, const Date& start, const Date& end) {
        const Commodity& own = market_.commodities[leg.commodity];
        const auto fixings = own.fixings.find(own.seriesFor(leg.nearby));
        if (fixings == own.fixings.end())
            return;
        Series& series = series_[{leg.commodity, fixings->first}];
        const FuturesExpiries& expiries = market_.expiries[leg.commodity];
        const std::pair kind(leg.nearby,
                             leg.nearby == 0 ? 0 : leg.rollDays.value_or(expiries.rollDays()));
        if (!series.users.empty() && series.users.count(kind) == 0)
            messages_.warn(
                reader_.table().place(),
                join("this trade and the one on line ", series.users.begin()->second,
                     " average different prices, but take their past from one series in ",
                     own.fixingFile));
        series.users.emplace(kind, reader_.table().line());
        const Date last = std::min(end, settings_.date);
        if (!series.checkedPeriods.emplace(start, last).second)
            return;
        for (auto day = fixings->second.lower_bound(start);
             day != fixings->second.end() && day->first <= last; ++day)
            if (series.checkedDays.insert(day->first).second)
                checkFixing(own, fixings->second, expiries.pricingCalendar(), day->first,
                            messages_);
    }

    void TradeChecks::check(const Ticket& ticket) {
        checkSkipped(ticket);
        const Table& table = reader_.table();
        if (const auto [first, isNew] =
                ids_.emplace(std::hash<std::string>()(reader_.id()), table.line());
            !isNew)
            messages_.warn(table.place(), join("the id ", inQuotes(reader_.id()), " is on line ",
                                               first->second, " too"));
        const bool isPaid =
            std::max(ticket.payment,
                     ticket.end + 2 * Date::serial_type(std::min(ticket.paymentLag, 100U))) <
            settings_.date;
        if (ticket.start > settings_.date || isPaid)
            return;
        const Date month(1, settings_.date.month(), settings_.date.year());
        const Date start =
            ticket.isStrip ?
                std::max(ticket.start, ticket.paymentLag > 0 ? month - 1 * Months : month) :
                ticket.start;
        checkSeasoned(ticket.leg, start, ticket.end);
        if (ticket.otherLeg && ticket.otherLeg->commodity != ticket.leg.commodity)
            checkSeasoned(*ticket.otherLeg, start, ticket.end);
    }

}
