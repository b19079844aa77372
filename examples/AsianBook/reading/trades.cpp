#include "trades.hpp"
#include <algorithm>

namespace book {

    namespace {

        enum TradeColumn {
            Id,
            Type,
            Strike,
            Quantity,
            Start,
            End,
            Period,
            Side,
            CommodityName,
            Currency,
            QuantityUnit,
            Per,
            Payment,
            PaymentLag,
            Style,
            Underlying,
            Nearby,
            RollDays,
            Gearing,
            Spread,
            Strike2,
            Payout,
            Commodity2,
            Nearby2,
            Gearing2
        };

        std::vector<Column> tradeColumns() {
            return {{{"id", "trade id"},
                     Column::Text,
                     true,
                     {"deal id", "deal no", "deal number", "deal", "trade no", "trade number",
                      "trade ref", "trade", "ticket", "reference", "ref"}},
                    {{"type", "option type", "call/put", "put/call"},
                     Column::Text,
                     true,
                     {"c/p", "p/c", "structure", "instrument"}},
                    {{"strike", "strike price"}, Column::Price, true, {"strike 1", "fixed price"}},
                    {{"quantity", "qty"},
                     Column::Quantity,
                     true,
                     {"volume", "lots", "quantity lots", "qty lots", "number of lots", "contracts",
                      "size", "position", "notional quantity"}},
                    {{"start", "start date"},
                     Column::Dated,
                     false,
                     {"pricing start", "averaging start", "pricing start date",
                      "averaging start date", "first fixing", "from"}},
                    {{"end", "end date"},
                     Column::Dated,
                     false,
                     {"pricing end", "averaging end", "pricing end date", "averaging end date",
                      "last fixing", "to"}},
                    {{"period"},
                     Column::Text,
                     false,
                     {"pricing period", "averaging period", "strip", "tenor", "month",
                      "contract month"}},
                    {{"side", "buy/sell", "b/s", "long/short", "bought/sold", "direction"},
                     Column::Text,
                     false},
                    {{"commodity"}, Column::Text, false, {"commodity 1", "underlying commodity"}},
                    {{"currency", "ccy"}, Column::Text, false},
                    {{"unit", "units", "uom", "quantity unit", "volume unit"}, Column::Text, false},
                    {{"per", "quantity per"}, Column::Text, false},
                    {{"payment", "payment date", "pay date"}, Column::Dated, false},
                    {{"payment_lag"}, Column::Numeric, false},
                    {{"style"}, Column::Text, false},
                    {{"underlying"}, Column::Text, false},
                    {{"nearby"}, Column::Numeric, false},
                    {{"roll_days"}, Column::Numeric, false},
                    {{"gearing"}, Column::Fraction, false},
                    {{"spread"}, Column::Price, false},
                    {{"strike2", "second strike"}, Column::Price, false},
                    {{"payout"}, Column::Price, false},
                    {{"commodity2", "second commodity"}, Column::Text, false},
                    {{"nearby2"}, Column::Numeric, false},
                    {{"gearing2"}, Column::Fraction, false}};
        }

        using Choices = std::vector<std::vector<std::string>>;

        Ticket::Product productOf(const Table& table) {
            static const Choices products = {{"call", "c", "cap", "calloption", "asiancall"},
                                             {"put", "p", "floor", "putoption", "asianput"},
                                             {"swap"},
                                             {"straddle"},
                                             {"collar", "consumercollar"},
                                             {"producercollar"},
                                             {"callspread"},
                                             {"putspread"},
                                             {"digitalcall", "binarycall"},
                                             {"digitalput", "binaryput"}};
            return Ticket::Product(table.choice(Type, products));
        }

        bool floats(const Table& table) {
            static const Choices styles = {
                {"price", "averageprice", "fixed", "fixedstrike", "asian", "apo", "average",
                 "averagepriceoption"},
                {"strike", "averagestrike", "floating", "floatingstrike"}};
            return table.has(Style) && table.choice(Style, styles) == 1;
        }

        bool isSold(const Table& table) {
            static const Choices sides = {
                {"buy", "b", "bought", "long", "l", "purchase", "payfixed", "1", "+1"},
                {"sell", "s", "sold", "short", "sale", "receivefixed", "-1"}};
            return table.choice(Side, sides) == 1;
        }

        void remember(std::vector<std::string>& seen, const std::string& name) {
            if (!name.empty() && seen.size() < 4 &&
                std::find(seen.begin(), seen.end(), name) == seen.end() &&
                std::none_of(seen.begin(), seen.end(), [&](const std::string& other) {
                    return isSameCommodity(other, name);
                }))
                seen.push_back(name);
        }

        std::string listed(const std::vector<std::string>& names) {
            std::string list;
            for (const std::string& name : names)
                list += (list.empty() ? "" : ", ") + inQuotes(name);
            return list;
        }

    }

    TradeReader::TradeReader(const Settings& settings, const Market& market, Messages& messages)
    : settings_(settings), market_(market), messages_(messages),
      table_(settings.tradesFile, tradeColumns(), settings.reading, messages, market.style) {
        if (!table_.hasColumn(Period)) {
            table_.requireColumn(Start);
            table_.requireColumn(End);
        }
        if (table_.hasColumn(CommodityName) || table_.hasColumn(Underlying) ||
            table_.hasColumn(Currency))
            surveyNames();
    }

    void TradeReader::surveyNames() {
        while (table_.next()) {
            remember(commodityNames_, commodityName());
            remember(commodityNames_, table_.cell(Commodity2));
            remember(currencies_, table_.cell(Currency));
        }
        table_.rewind();
    }

    const std::string& TradeReader::id() const {
        return table_.cell(Id);
    }
    bool TradeReader::hasSide() const {
        return table_.hasColumn(Side);
    }

    // Many blotters head the commodity "underlying".
    const std::string& TradeReader::commodityName() const {
        const bool isKind = !table_.has(Underlying) ||
                            isAmong(word(table_.cell(Underlying)), {"futures", "future", "spot"});
        return table_.cell(table_.has(CommodityName) || isKind ? CommodityName : Underlying);
    }

    std::size_t TradeReader::commodity(const std::string& name) {
        if (const auto known = commodities_.find(name); known != commodities_.end())
            return known->second;
        const std::vector<Commodity>& all = market_.commodities;
        QL_REQUIRE(!name.empty() || all.size() == 1,
                   "the commodity is empty, and the market has several: " << market_.names());
        if (const std::size_t place = name.empty() ? 0 : market_.find(name); place < all.size())
            return commodities_[name] = place;
        const bool isUnnamed = all.size() == 1 && all[0].name.empty();
        QL_REQUIRE(isUnnamed && (all[0].contract == nullptr || findContract(name) == nullptr),
                   "no --curve is for the commodity " << inQuotes(name) << ", only for "
                                                      << market_.names());
        QL_REQUIRE(commodityNames_.size() == 1,
                   "the commodity " << inQuotes(name) << " is one of several ("
                                    << listed(commodityNames_)
                                    << "): say which curve is for which, with --curve NAME=FILE");
        return commodities_[name] = 0;
    }

    void TradeReader::checkCurrency() const {
        if (!table_.has(Currency))
            return;
        QL_REQUIRE(currencies_.size() == 1 || !settings_.currency.empty(),
                   "the currency " << inQuotes(table_.cell(Currency)) << " is one of several ("
                                   << listed(currencies_)
                                   << "): give that of the curves with --currency");
        QL_REQUIRE(
            settings_.currency.empty() || word(settings_.currency) == word(table_.cell(Currency)),
            "the currency " << inQuotes(table_.cell(Currency)) << " is not " << settings_.currency);
    }

    void TradeReader::readStrikes(Ticket& t) const {
        t.strike = t.floats && !table_.has(Strike) ? 0.0 : table_.number(Strike);
        const bool isDigital = t.product >= Ticket::DigitalCall,
                   hasTwo = t.product >= Ticket::Collar && !isDigital;
        QL_REQUIRE(hasTwo || isMissing(table_.cell(Strike2)),
                   "a " << table_.cell(Type) << " has no second strike");
        QL_REQUIRE(isDigital || isMissing(table_.cell(Payout)),
                   "a " << table_.cell(Type) << " has no payout");
        QL_REQUIRE(!t.floats || t.product != Ticket::Swap, "a swap has no floating strike");
        if (isDigital)
            t.second = table_.has(Payout) ? table_.number(Payout) : 1.0;
        if (hasTwo)
            t.second = table_.number(Strike2);
        if (hasTwo && t.second < t.strike)
            std::swap(t.strike, t.second);
    }

    void TradeReader::readDates(Ticket& t) {
        std::optional<std::pair<Date, Date>> period;
        if (table_.has(Period)) {
            auto known = periods_.find(table_.cell(Period));
            if (known == periods_.end())
                known = periods_
                            .emplace(table_.cell(Period),
                                     parsePeriod(table_.cell(Period), settings_.date))
                            .first;
            period = known->second;
        }
        t.isStrip = !table_.has(Start) && !table_.has(End) && table_.hasColumn(Period);
        if (t.isStrip) {
            const std::string& text = table_.text(Period);
            // A spreadsheet turns Feb27 into 1 February 2027.
            if (!period && text.size() == 10 && text.substr(7) == "-01")
                period = parsePeriod(text.substr(0, 7), settings_.date);
            QL_REQUIRE(period, "period "
                                   << inQuotes(text)
                                   << " must be as in Feb27, Q1 27, H2 27, Cal27 or Feb27-Jun27");
            std::tie(t.start, t.end) = *period;
        } else {
            t.start = table_.date(Start);
            t.end = table_.date(End);
            QL_REQUIRE(t.start <= t.end, "the end, " << io::iso_date(t.end)
                                                     << ", is before the start, "
                                                     << io::iso_date(t.start));
            if (period && period->second - period->first > 31 && t.end - t.start > 31)
                messages_.warn(table_.place(),
                               "with a start and an end, this is one average; without them, " +
                                   inQuotes(table_.cell(Period)) + " is a monthly strip");
        }
        QL_REQUIRE(!table_.has(Payment) || !table_.has(PaymentLag),
                   "give a payment date or a payment_lag, not both");
        t.payment = table_.has(Payment) ? table_.date(Payment) : Date();
        t.paymentLag = table_.has(PaymentLag) ? table_.count(PaymentLag) : 0;
    }

    void TradeReader::readLegs(Ticket& t) {
        const bool spot = table_.has(Underlying) && word(table_.cell(Underlying)) == "spot";
        const auto leg = [&](const std::string& name, TradeColumn nearby, TradeColumn gearing) {
            const Natural number = table_.has(nearby) ? table_.count(nearby) : 1;
            QL_REQUIRE(number > 0 || spot, "the nearby must be 1 for the front contract, or more");
            return Leg{commodity(name), spot ? 0 : number,
                       table_.has(RollDays) ? std::optional(table_.count(RollDays)) : std::nullopt,
                       table_.has(gearing) ? table_.number(gearing) : 1.0};
        };
        t.leg = leg(commodityName(), Nearby, Gearing);
        t.spread = table_.has(Spread) ? table_.number(Spread) : 0.0;
        if (table_.has(Commodity2) || table_.has(Nearby2))
            t.otherLeg = leg(table_.has(Commodity2) ? table_.cell(Commodity2) : commodityName(),
                             Nearby2, Gearing2);
        QL_REQUIRE(t.otherLeg || !table_.has(Gearing2), "gearing2 needs a commodity2 or a nearby2");
        QL_REQUIRE(!t.otherLeg || !t.floats, "a spread of two averages has no floating strike");
    }

    void TradeReader::readQuantity(Ticket& t) const {
        t.quantity = table_.number(Quantity);
        Unit unit = table_.unit(Quantity);
        if (table_.has(QuantityUnit)) {
            unit = Unit(table_.headerOf(Quantity) + " " + table_.cell(QuantityUnit));
            QL_REQUIRE(!Unit(table_.cell(QuantityUnit)).unclearScale,
                       "the unit " << inQuotes(table_.cell(QuantityUnit))
                                   << " cannot be converted");
        }
        const std::optional<Real>& lot = market_.commodities[t.leg.commodity].lotSize;
        QL_REQUIRE(lot || !unit.lots, "the quantity is in lots: give --lot-size or --contract");
        t.quantity *= (unit.thousands ? 1000.0 : 1.0) * (unit.lots ? lot.value_or(1.0) : 1.0);

        static const Choices spans = {{"month", "monthly", "average"},
                                      {"total", "whole", "period"},
                                      {"day", "daily", "calendarday"},
                                      {"pricingday", "businessday"}};
        const std::size_t given = table_.has(Per) ? table_.choice(Per, spans) : 0;
        t.per = unit.daily && !table_.has(Per) ? Ticket::CalendarDay : Ticket::Per(given);
        QL_REQUIRE(!unit.monthly || t.isStrip || t.end - t.start <= 31,
                   "a quantity per month needs a period, such as Q1 27, in place of the dates");
        if (table_.has(Side)) {
            const bool sold = isSold(table_);
            QL_REQUIRE(sold || t.quantity >= 0.0, "the side is "
                                                      << inQuotes(table_.cell(Side))
                                                      << ", but the quantity is negative");
            t.quantity = sold ? -std::fabs(t.quantity) : t.quantity;
        } else if (hasSide() && t.quantity > 0.0) {
            messages_.warn(table_.place(), "the side is empty, so the trade is taken as bought");
        }
    }

    Ticket TradeReader::ticket() {
        table_.checkRow();
        table_.text(Id);
        Ticket t;
        t.product = productOf(table_);
        t.floats = floats(table_);
        readStrikes(t);
        readDates(t);
        readLegs(t);
        checkCurrency();
        readQuantity(t);
        return t;
    }

}
