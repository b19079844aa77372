#include <ql_ext/desk/pricing/pricingdays.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/instruments/makeaverageleg.hpp>
#include <regex>

namespace QuantLibExt::Desk {

    bool namesBalance(const std::string& text) {
        return isAmong(word(text), {"balmo", "balmonth", "balanceofmonth", "balanceofthemonth"});
    }

    PricingRule::PricingRule(const std::string& text) {
        static const std::regex ofMonth(R"(last([1-9]\d?)?(?:pricing|business)days?)");
        const std::string name = word(text);
        if (isAmong(name, {"", "average", "avg", "asian", "daily", "cma", "monthlyaverage",
                           "calendarmonthaverage"}))
            return;
        std::smatch parts;
        kind = OwnFuture;
        if (namesBalance(name)) {
            kind = Balance;
        } else if (isAmong(name, {"penultimate", "penultimateday", "pen"})) {
            lead = 1;
        } else if (isAmong(name, {"last3days", "lastthreedays", "l3d"})) {
            count = 3;
        } else if (name.size() < 30 && std::regex_match(name, parts, ofMonth)) {
            kind = EndOfMonth;
            count = parts[1].matched ? std::stoi(parts[1]) : 1;
        } else {
            QL_REQUIRE(
                isAmong(name, {"lastday", "ld", "ld1"}),
                "pricing "
                    << inQuotes(text)
                    << " must be average or balmo; last day, penultimate or last 3 days, of each "
                       "month's own future; or as in last 7 pricing days, of the month");
        }
    }

    std::pair<Date, Date> PricingRule::days(const MarketState& market,
                                            Size commodity,
                                            const Date& start,
                                            const Date& end) const {
        if (!takesLastDays())
            return {start, end};
        const Calendar& calendar = market.conventions[commodity].expiries.pricingCalendar();
        const Date anchor = kind == OwnFuture ? lastTradingDay(market, commodity, start) : end,
                   last = calendar.advance(calendar.adjust(anchor, Preceding), -lead, Days),
                   first = calendar.advance(last, 1 - count, Days);
        QL_REQUIRE(kind == OwnFuture || first >= start,
                   monthName(start) << " has fewer than " << count << " pricing days");
        return {first, last};
    }

    const Specification&
    contractFor(const std::string& need, const MarketState& market, Size commodity) {
        const Specification* contract = market.conventions[commodity].contract;
        QL_REQUIRE(contract != nullptr, need << " needs the exchange's rules: give --contract");
        QL_REQUIRE(!market.data.commodities[commodity].isSwapCurve,
                   need << " needs a curve of futures, and not of swaps");
        return *contract;
    }

    Date lastTradingDay(const MarketState& market, Size commodity, const Date& month) {
        const Specification& contract =
            contractFor("pricing on a month's own future", market, commodity);
        const FuturesExpiries rules = contract.rules();
        QL_REQUIRE(rules.hasContract(month.month(), month.year()),
                   contract.names[0] << " has no future for " << monthName(month));
        const Date expiry = rules.expiry(month.month(), month.year());
        const Commodity& own = market.data.commodities[commodity];
        if (const Future* future = futureNear(own, expiry))
            return future->expiry;
        for (const Date& past : own.expired)
            if (std::abs(past - expiry) <= holidaySlack)
                return past;
        return expiry;
    }

    Date
    futureOn(const Date& day, const FuturesExpiries& expiries, Natural nearby, Natural rollDays) {
        if (!expiries.pricingCalendar().isBusinessDay(day))
            return {};
        const AverageLeg leg =
            MakeAverageLeg("", expiries).withNearby(nearby).withRollDays(rollDays).over(day, day);
        return leg.fixings.front().contractExpiry;
    }

}
