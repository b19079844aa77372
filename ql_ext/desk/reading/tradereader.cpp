#include <ql_ext/desk/reading/tradereader.hpp>
#include <algorithm>
#include <cmath>

namespace QuantLibExt::Desk {

    namespace {

        enum TradeColumn {
            Id,
            TypeName,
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

        Trade::Type productOf(const TableReader& table) {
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
            return Trade::Type(table.choice(TypeName, products));
        }

        bool floats(const TableReader& table) {
            static const Choices styles = {
                {"price", "averageprice", "fixed", "fixedstrike", "asian", "apo", "average",
                 "averagepriceoption"},
                {"strike", "averagestrike", "floating", "floatingstrike"}};
            return table.has(Style) && table.choice(Style, styles) == 1;
        }

        bool isSold(const TableReader& table) {
            static const Choices sides = {
                {"buy", "b", "bought", "long", "l", "purchase", "payfixed", "1", "+1"},
                {"sell", "s", "sold", "short", "sale", "receivefixed", "-1"}};
            return table.choice(Side, sides) == 1;
        }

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

        bool changesTheTrade(const std::string& value, const Trade& trade, bool hasSide) {
            if (isAmong(value, {"swap", "averageswap"}))
                return trade.type != Trade::Swap;
            if (isAmong(value, {"digital", "binary"}))
                return trade.type < Trade::DigitalCall;
            if (isAmong(value, {"sell", "sold", "short"}))
                return !hasSide && trade.quantity > 0.0;
            return isAmong(value, {"cancelled",  "canceled",  "void",      "voided",     "deleted",
                                   "terminated", "unwound",   "rejected",  "dead",       "inactive",
                                   "closedout",  "novated",   "exercised", "knockedout", "knockout",
                                   "knockin",    "barrier",   "upandout",  "downandout", "upandin",
                                   "downandin",  "geometric", "american",  "bermudan",   "lookback",
                                   "quanto",     "weekly"});
        }

    }

    TradeReader::TradeReader(const Table& table,
                             const ReadingRules& rules,
                             Messages& messages,
                             const std::optional<std::vector<std::string>>& labels)
    : messages_(messages), table_(table, tradeColumns(), rules, messages) {
        if (!table_.hasColumn(Period)) {
            table_.requireColumn(Start);
            table_.requireColumn(End);
        }
        const auto isLabel = [&labels](const std::string& header) {
            return !labels ||
                   std::any_of(labels->begin(), labels->end(), [&](const std::string& label) {
                       return word(label) == word(header);
                   });
        };
        for (Size place = 0; place < table_.width(); ++place)
            if (!table_.headerAt(place).empty() && isLabel(table_.headerAt(place)))
                labels_.emplace_back(table_.headerAt(place), place);
        for (const std::string& label : labels.value_or(std::vector<std::string>())) {
            const auto isIt = [&](const auto& own) { return word(own.first) == word(label); };
            QL_REQUIRE(isAmong(word(label), {"commodity", "currency"}) ||
                           std::any_of(labels_.begin(), labels_.end(), isIt),
                       table_.headerPlace()
                           << ": there is no column " << inQuotes(label) << " to total by");
        }
        std::string names;
        for (const Size place : table_.skipped()) {
            const std::string& header = table_.headerAt(place);
            skipped_.emplace_back(place, namesATerm(header));
            if (!labels || !isLabel(header))
                names += (names.empty() ? "" : ", ") + inQuotes(header);
        }
        if (!names.empty())
            messages.note(table_.headerPlace(), "these columns are skipped: " + names);
    }

    void TradeReader::survey(
        const std::function<void(const std::string&, const std::string&, const std::string&)>&
            take) {
        const bool hasNames = table_.hasColumn(CommodityName) || table_.hasColumn(Underlying) ||
                              table_.hasColumn(Currency);
        while (hasNames && table_.next())
            take(commodityName(), table_.cell(Commodity2), table_.cell(Currency));
        table_.rewind();
    }

    // Many blotters head the commodity "underlying".
    const std::string& TradeReader::commodityName() const {
        const bool isKind = !table_.has(Underlying) ||
                            isAmong(word(table_.cell(Underlying)), {"futures", "future", "spot"});
        return table_.cell(table_.has(CommodityName) || isKind ? CommodityName : Underlying);
    }

    void TradeReader::readStrikes(Trade& t) const {
        t.strike = t.hasAverageStrike && !table_.has(Strike) ? 0.0 : table_.number(Strike);
        if (!isMissing(table_.cell(Strike2)))
            t.strike2 = table_.number(Strike2);
        if (!isMissing(table_.cell(Payout)))
            t.payout = table_.number(Payout);
    }

    void TradeReader::readDates(Trade& t) const {
        t.period = table_.cell(Period);
        if (table_.has(Start) || table_.has(End) || !table_.hasColumn(Period)) {
            t.start = table_.date(Start);
            t.end = table_.date(End);
        }
        QL_REQUIRE(!table_.has(Payment) || !table_.has(PaymentLag),
                   "give a payment date or a payment_lag, not both");
        t.payment = table_.has(Payment) ? table_.date(Payment) : Date();
        t.paymentLag = table_.has(PaymentLag) ? table_.count(PaymentLag) : 0;
    }

    void TradeReader::readLegs(Trade& t) const {
        t.commodity = commodityName();
        t.commodity2 = table_.cell(Commodity2);
        t.isOnSpot = table_.has(Underlying) && word(table_.cell(Underlying)) == "spot";
        for (const auto& [column, number] :
             {std::pair(Gearing, &t.gearing), std::pair(Gearing2, &t.gearing2),
              std::pair(Spread, &t.spread)})
            if (table_.has(column))
                *number = table_.number(column);
        if (table_.has(Nearby))
            t.nearby = table_.count(Nearby);
        if (table_.has(Nearby2))
            t.nearby2 = table_.count(Nearby2);
        if (table_.has(RollDays))
            t.rollDays = table_.count(RollDays);
    }

    void TradeReader::readQuantity(Trade& t) const {
        t.quantity = table_.number(Quantity);
        const Unit& header = table_.unit(Quantity);
        t.unit = header.spelling();
        if (table_.has(QuantityUnit))
            t.unit += (t.unit.empty() ? "" : " ") + table_.cell(QuantityUnit);
        static const Choices spans = {{"month", "monthly", "average"},
                                      {"total", "whole", "period"},
                                      {"day", "daily", "calendarday"},
                                      {"pricingday", "businessday"}};
        if (table_.has(Per))
            t.per = Trade::Per(table_.choice(Per, spans));
        if (table_.has(Side)) {
            const bool sold = isSold(table_);
            QL_REQUIRE(sold || t.quantity >= 0.0, "the side is "
                                                      << inQuotes(table_.cell(Side))
                                                      << ", but the quantity is negative");
            t.quantity = sold ? -std::fabs(t.quantity) : t.quantity;
        } else if (table_.hasColumn(Side) && t.quantity > 0.0) {
            messages_.warn(table_.place(), "the side is empty, so the trade is taken as bought");
        }
    }

    void TradeReader::checkSkipped(const Trade& trade) const {
        for (const auto& [place, isTerm] : skipped_) {
            const std::string& cell = table_.cellAt(place);
            if (isMissing(cell))
                continue;
            const std::string value = word(cell);
            const bool isBlank = isAmong(value, {"no", "n", "false"}) ||
                                 value.find_first_not_of("0,") == std::string::npos;
            QL_REQUIRE(
                isBlank || !(isTerm || changesTheTrade(value, trade, table_.hasColumn(Side))),
                "the column "
                    << inQuotes(table_.headerAt(place)) << " says " << inQuotes(cell)
                    << ", which the price would leave out; --ignore-column skips it all the same");
        }
    }

    bool TradeReader::next(Trade& t) {
        if (!table_.next())
            return false;
        t = {table_.cell(Id)};
        t.line = table_.line();
        for (const auto& [header, place] : labels_)
            t.labels[header] = table_.cellAt(place);
        try {
            table_.checkRow();
            table_.text(Id);
            t.type = productOf(table_);
            t.hasAverageStrike = floats(table_);
            t.currency = table_.cell(Currency);
            readStrikes(t);
            readDates(t);
            readLegs(t);
            readQuantity(t);
            checkSkipped(t);
        } catch (const Error& error) {
            t.fault = faultOf(error);
        }
        return true;
    }

}
