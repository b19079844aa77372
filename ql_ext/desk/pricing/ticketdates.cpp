// The periods, pricing and expiry of a ticket on averages.
#include <ql_ext/desk/pricing/tickets.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/months.hpp>
#include <ql_ext/time/days.hpp>

namespace QuantLibExt::Desk {

    namespace {

        bool isOfContract(const Specification* contract, const std::string& name) {
            return contract != nullptr && contract->names[0] == name;
        }

    }

    std::string withoutFirstDay(const std::string& text) {
        return text.size() == 10 && text.substr(7) == "-01" ? text.substr(0, 7) : text;
    }

    std::vector<std::pair<Date, Date>> Ticket::periods() const {
        if (!isStrip)
            return {{start, end}};
        std::vector<std::pair<Date, Date>> months;
        for (Date first = start; first <= end; first = months.back().second + 1)
            months.emplace_back(first, Date::endOfMonth(first));
        return months;
    }

    const std::optional<std::pair<Date, Date>>& TicketWriter::plainPeriod(const std::string& text) {
        const auto [known, isNew] = periods_.try_emplace(text);
        if (isNew)
            known->second = parsePeriod(withoutFirstDay(text), market_.data.date);
        return known->second;
    }

    std::pair<Date, Date> TicketWriter::periodOf(const Trade& trade, Size commodity) {
        QL_REQUIRE(!trade.period.empty(), "the period is empty");
        if (const auto& period = plainPeriod(trade.period))
            return *period;
        const std::optional<Season> season = parseSeason(trade.period, market_.data.date);
        QL_REQUIRE(season, "period " << inQuotes(trade.period)
                                     << " must be as in Feb27, Q1 27, H2 27, Cal27 or Feb27-Jun27");
        return season->days(market_.conventions[commodity].contract);
    }

    void TicketWriter::writeBalance(const Trade& trade, Ticket& t) {
        QL_REQUIRE(trade.tradeDate != Date(),
                   "the balance of a month runs from the trade_date, which is not given");
        QL_REQUIRE(!t.pricing.takesLastDays(), "the balance of a month prices on each of its days");
        t.start = detail::dayOf(trade.tradeDate);
        t.end = Date::endOfMonth(t.start);
        if (trade.period.empty() || namesBalance(trade.period))
            return;
        QL_REQUIRE(periodOf(trade, t.leg.commodity) ==
                       std::pair(Date(1, t.end.month(), t.end.year()), t.end),
                   "the balance is of the trade date's month, "
                       << monthName(t.end) << ", but the period is " << inQuotes(trade.period));
    }

    void TicketWriter::writeDates(const Trade& trade, Ticket& t) {
        t.payment = trade.payment;
        t.paymentLag = trade.paymentLag;
        if (trade.start == Date() && trade.end == Date()) {
            t.isStrip = t.pricing.kind != PricingRule::Balance &&
                        (plainPeriod(trade.period) || !namesBalance(trade.period));
            if (t.isStrip)
                std::tie(t.start, t.end) = periodOf(trade, t.leg.commodity);
            else
                writeBalance(trade, t);
            return;
        }
        t.start = trade.start;
        t.end = trade.end;
        QL_REQUIRE(t.start != Date() && t.end != Date(),
                   "an average needs both a start and an end");
        QL_REQUIRE(t.start <= t.end, "the end, " << io::iso_date(t.end) << ", is before the start, "
                                                 << io::iso_date(t.start));
        QL_REQUIRE(
            t.pricing.kind != PricingRule::Balance ||
                (t.start.dayOfMonth() > 1 && t.end <= Date::endOfMonth(t.start)),
            "the balance of a month runs from the trade_date: leave the start and the end empty");
        const auto& period = plainPeriod(trade.period);
        if (period && period->second - period->first > 31 && t.end - t.start > 31)
            warn(trade, "with a start and an end, this is one average; without them, " +
                            inQuotes(trade.period) + " is a monthly strip");
    }

    void TicketWriter::checkPricing(const Trade& trade, const Ticket& t) {
        QL_REQUIRE(!t.pricing.takesLastDays() || t.isStrip ||
                       (t.start.dayOfMonth() == 1 && t.end == Date::endOfMonth(t.start)),
                   "pricing " << inQuotes(trade.pricing)
                              << " needs a period, such as Q1 27, in place of the dates");
        if (t.payment != Date()) {
            const auto [start, end] = t.periods().back();
            const Date last =
                market_.conventions[t.leg.commodity].expiries.pricingCalendar().adjust(
                    t.pricing.days(market_, t.leg.commodity, start, end).second, Preceding);
            if (t.payment < last)
                warn(trade, join("the payment date, ", io::iso_date(t.payment),
                                 ", is before the last price is known, on ", io::iso_date(last)));
        }
        const bool isSwap = trade.type == Trade::Swap || t.isSwaption();
        const Specification* contract = market_.conventions[t.leg.commodity].contract;
        const bool isGas = isOfContract(contract, "henry-hub") || isOfContract(contract, "ttf");
        if (isSwap && isGas && t.isStrip && trade.pricing.empty() &&
            (trade.isByContractMonth || !plainPeriod(trade.period)))
            warn(trade, "this is priced as an average over the delivery month, but a gas swap on a "
                        "contract month or a season usually settles on each future's last day: "
                        "give a column pricing, with last day or average");
        if (!trade.contract.empty() && parseContractMonth(trade.contract, market_.data.date) &&
            t.pricing.kind != PricingRule::OwnFuture)
            warn(trade, isSwap ? "its period gives its futures, and the contract " +
                                     inQuotes(trade.contract) + " is not used" :
                                 "with a period, this is an option on an average; without one, it "
                                 "is the listed option on " +
                                     inQuotes(trade.contract));
        for (const std::string& symbol : {trade.commodity, trade.contract})
            if (!isSwap && contract != nullptr && contract->optionsCalled(symbol) != nullptr &&
                word(symbol) != word(contract->names[1]))
                warn(trade, "with a period, this is an option on an average; for the listed " +
                                symbol + ", give its month in a column contract, and no period");
    }

    void TicketWriter::writeExpiry(const Trade& trade, Ticket& t) {
        QL_REQUIRE(trade.exercise.value_or(OptionStyle::European) == OptionStyle::European,
                   "only a listed option can have an exercise other than european");
        QL_REQUIRE(trade.expiry != Date() || !t.isSwaption(), "a swaption needs an expiry");
        if (trade.expiry == Date())
            return;
        const Date expiry = detail::dayOf(trade.expiry);
        const auto [start, end] = t.periods().front();
        const Date first = t.pricing.days(market_, t.leg.commodity, start, end).first;
        if (!t.isSwaption()) {
            if (expiry < first && trade.type != Trade::Swap)
                warn(trade, join("its expiry, ", io::iso_date(expiry),
                                 ", is before its average begins, and is not used: an option on "
                                 "the swap has the type call swaption or put swaption"));
            return;
        }
        const Calendar& calendar = market_.conventions[t.leg.commodity].expiries.pricingCalendar();
        QL_REQUIRE(expiry <= calendar.adjust(first),
                   "the expiry, " << io::iso_date(expiry)
                                  << ", is after the swap's first fixing, on "
                                  << io::iso_date(calendar.adjust(first)));
        t.expiry = expiry;
        if (expiry < market_.data.date)
            warn(trade, join("the swaption expired on ", io::iso_date(expiry),
                             ", and is worth zero: if it was exercised, book its swap"));
    }

}
