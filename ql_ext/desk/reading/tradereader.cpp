#include <ql_ext/desk/reading/tradereader.hpp>
#include <ql_ext/desk/reading/mentions.hpp>
#include <algorithm>
#include <cmath>

namespace QuantLibExt::Desk {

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

        bool changesTheTrade(const std::string& value, const Trade& trade, bool hasSide) {
            if (isAmong(value, {"swap", "averageswap"}))
                return trade.type != Trade::Swap && !trade.isSwaption();
            if (value == "swaption")
                return !trade.isSwaption();
            if (value == "american" && trade.isListed())
                return trade.exercise != OptionStyle::American;
            if (value == "european" && trade.isListed())
                return trade.exercise != OptionStyle::European;
            if (isAmong(value, {"asian", "apo"}))
                return trade.isListed();
            if (isAmong(value, {"digital", "binary"}))
                return !trade.isDigital();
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
    : messages_(messages),
      table_(table,
             tradeColumns(),
             rules,
             messages,
             {Strike, Strike2, Strike3, Payout, Spread, BarrierLevel, Rebate}) {
        if (!table_.hasColumn(Period) && !table_.hasColumn(Contract)) {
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
        readHeaderUnits();
        if (table_.hasColumn(Underlying))
            productPlaces_.push_back(table_.placeOfColumn(Underlying));
        std::string names;
        for (const Size place : table_.skipped()) {
            const std::string& header = table_.headerAt(place);
            skipped_.emplace_back(place, namesATerm(header));
            if (isProductHeader(header))
                productPlaces_.push_back(place);
            else if (!labels || !isLabel(header))
                names += (names.empty() ? "" : ", ") + inQuotes(header);
        }
        if (!names.empty())
            messages.note(table_.headerPlace(), "these columns are skipped: " + names);
    }

    void TradeReader::survey(
        const std::function<void(const std::string&, const std::string&, const std::string&)>&
            take) {
        const bool hasNames = table_.hasColumn(CommodityName) || !productPlaces_.empty() ||
                              table_.hasColumn(Currency);
        while (hasNames && table_.nextEvenIfError())
            if (errorInRow() == nullptr)
                take(commodityName(), table_.cell(Commodity2), table_.cell(Currency));
        table_.rewind();
    }

    const std::string* TradeReader::errorInRow() const {
        const auto isError = [this](Size place) {
            return isSpreadsheetError(table_.cellAt(place));
        };
        // A cell too narrow for its number is saved as ####.
        if (isError(0) || table_.cellAt(0).rfind("###", 0) == 0)
            return &table_.cellAt(0);
        for (const Size column : {Id, CommodityName, Commodity2, Currency})
            if (isError(table_.placeOfColumn(column)))
                return &table_.cell(column);
        const auto product = std::find_if(productPlaces_.begin(), productPlaces_.end(), isError);
        return product == productPlaces_.end() || table_.has(CommodityName) ?
                   nullptr :
                   &table_.cellAt(*product);
    }

    const TradeReader::Product& TradeReader::productAt(Size place) const {
        const std::string& cell = table_.cellAt(place);
        const auto [known, isNew] = products_.try_emplace({place, cell});
        Product& product = known->second;
        if (isNew && !isMissing(cell) && !isAmong(word(cell), {"spot", "cash", "3m"})) {
            product.commodity = withoutKindOfTrade(cell);
            // A curve may have just the name that this column gives.
            if (!product.commodity.empty() && place == table_.placeOfColumn(Underlying))
                product.commodity = cell;
            product.contract = contractIn(product.commodity);
        }
        return product;
    }

    // Of "Crude" and "WTI", the contract says more.
    const std::string& TradeReader::commodityName() const {
        const std::string* name = &table_.cell(CommodityName);
        if (!name->empty())
            return *name;
        for (const Size place : productPlaces_) {
            const Product& product = productAt(place);
            if (product.contract != nullptr)
                return product.commodity;
            if (name->empty())
                name = &product.commodity;
        }
        return *name;
    }

    void TradeReader::checkProducts(const Trade& t) const {
        for (const Size place : productPlaces_) {
            const Product& product = productAt(place);
            if (product.contract == nullptr || product.commodity == t.commodity)
                continue;
            const auto [known, isNew] =
                agreements_.try_emplace({product.commodity, t.commodity, t.commodity2});
            if (isNew) {
                const auto isNamed = [&](const std::string& leg) {
                    const Specification* contract = contractIn(leg);
                    return contract != nullptr &&
                           namesCommodity(product.commodity, contract->names[0]);
                };
                known->second = contractIn(t.commodity) == nullptr || isNamed(t.commodity) ||
                                isNamed(t.commodity2);
            }
            QL_REQUIRE(known->second, "the commodity is "
                                          << inQuotes(t.commodity) << ", but the column "
                                          << inQuotes(table_.headerAt(place)) << " says "
                                          << inQuotes(table_.cellAt(place))
                                          << "; --ignore-column skips it all the same");
        }
    }

    bool TradeReader::saysSomething(const std::string& cell) {
        if (isMissing(cell))
            return false;
        const std::string value = word(cell);
        return !isAmong(value, {"no", "n", "false"}) &&
               value.find_first_not_of("0,") != std::string::npos;
    }

    void TradeReader::readKind(Trade& t) const {
        // In the order of Trade::Type.
        static const Choices types = {{"call", "c", "cap", "calloption", "asiancall"},
                                      {"put", "p", "floor", "putoption", "asianput"},
                                      {"swap"},
                                      {"straddle"},
                                      {"collar", "consumercollar"},
                                      {"producer collar", "producercollar"},
                                      {"call spread", "callspread"},
                                      {"put spread", "putspread"},
                                      {"digital call", "digitalcall", "binarycall"},
                                      {"digital put", "digitalput", "binaryput"},
                                      {"future", "futures", "fut"},
                                      {"call swaption", "callswaption", "payerswaption"},
                                      {"put swaption", "putswaption", "receiverswaption"}};
        static const Choices styles = {{"price", "averageprice", "fixed", "fixedstrike", "asian",
                                        "apo", "average", "averagepriceoption"},
                                       {"strike", "averagestrike", "floating", "floatingstrike"}};
        const std::string type = word(table_.cell(TypeName));
        QL_REQUIRE(
            !isAmong(type, {"threeway", "threewaycollar", "3way", "3waycollar"}),
            "the type "
                << inQuotes(table_.cell(TypeName))
                << " does not say whose it is: give a collar or a producer collar, with a strike3");
        t.type = Trade::Type(table_.choice(TypeName, types));
        t.hasAverageStrike = table_.has(Style) && table_.choice(Style, styles) == 1;
        for (const auto& [column, text] :
             {std::pair(Contract, &t.contract), std::pair(Pricing, &t.pricing),
              std::pair(Rounding, &t.rounding)})
            if (isFilled(column))
                *text = table_.cell(column);
    }

    void TradeReader::readExercise(Trade& t) const {
        // In the order of OptionStyle.
        static const Choices styles = {{"european", "e"}, {"american", "a"}, {"futuresstyle"}};
        if (t.isListed() || t.isSwaption()) {
            if (isFilled(Exercise))
                t.exercise = OptionStyle(table_.choice(Exercise, styles));
            if (isFilled(Expiry))
                t.expiry = table_.date(Expiry);
            QL_REQUIRE(
                !t.isListed() ||
                    !(isAmong(word(table_.cell(TypeName)), {"asiancall", "asianput"}) ||
                      isAmong(word(table_.cell(Style)),
                              {"asian", "apo", "average", "averageprice", "averagepriceoption"})),
                "an option on an average needs a period, and not only a contract");
            return;
        }
        // An average's are labels, which may hold anything.
        for (const Size column : {Contract, Exercise, Expiry})
            if (table_.has(column))
                checkUnread(t, table_.placeOfColumn(column), false);
        try {
            if (isFilled(Expiry))
                t.expiry = table_.date(Expiry);
        } catch (const Error&) {
            t.expiry = Date();
        }
    }

    void TradeReader::readDates(Trade& t) const {
        t.period = table_.cell(Period);
        t.isByContractMonth =
            table_.has(Period) && headerKey(table_.headerOf(Period)) == "contractmonth";
        const bool needsDates = table_.hasColumn(Start) && !table_.hasColumn(Period) &&
                                t.contract.empty() && t.pricing.empty();
        if (table_.has(Start) || table_.has(End) || needsDates) {
            t.start = table_.days(Start).first;
            t.end = table_.days(End).second;
        }
        QL_REQUIRE(!table_.has(Payment) || !table_.has(PaymentLag),
                   "give a payment date or a payment_lag, not both");
        t.payment = table_.has(Payment) ? table_.date(Payment) : Date();
        t.paymentLag = table_.has(PaymentLag) ? table_.count(PaymentLag) : 0;
    }

    void TradeReader::readLegs(Trade& t) const {
        t.commodity = commodityName();
        t.commodity2 = table_.cell(Commodity2);
        const std::string underlying = word(table_.cell(Underlying));
        QL_REQUIRE(underlying != "3m", "an average of the three-month price is not supported");
        t.isOnSpot = isAmong(underlying, {"spot", "cash"});
        t.isOnFutures = isAmong(underlying, {"futures", "future"});
        for (const auto& [column, number] :
             {std::pair(Gearing, &t.gearing), std::pair(Gearing2, &t.gearing2)})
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
        t.unit = headerUnits_[Quantity];
        if (table_.has(QuantityUnit))
            t.unit += (t.unit.empty() ? "" : " ") + table_.cell(QuantityUnit);
        static const Choices spans = {{"month", "monthly", "average"},
                                      {"total", "whole", "period"},
                                      {"day", "daily", "calendarday"},
                                      {"pricingday", "businessday"}};
        if (table_.has(Per))
            t.per = Trade::Per(table_.choice(Per, spans));
        if (table_.has(Side)) {
            static const Choices sides = {
                {"buy", "b", "bought", "long", "l", "purchase", "payfixed", "1", "+1"},
                {"sell", "s", "sold", "short", "sale", "receivefixed", "-1"}};
            const bool sold = table_.choice(Side, sides) == 1;
            QL_REQUIRE(sold || t.quantity >= 0.0, "the side is "
                                                      << inQuotes(table_.cell(Side))
                                                      << ", but the quantity is negative");
            t.quantity = sold ? -std::fabs(t.quantity) : t.quantity;
        } else if (table_.hasColumn(Side) && t.quantity > 0.0) {
            messages_.warn(table_.place(), "the side is empty, so the trade is taken as bought");
        }
    }

    void TradeReader::checkUnread(const Trade& trade, Size place, bool isTerm) const {
        const std::string& cell = table_.cellAt(place);
        QL_REQUIRE(
            !saysSomething(cell) ||
                !(isTerm || changesTheTrade(word(cell), trade, table_.hasColumn(Side))),
            "the column "
                << inQuotes(table_.headerAt(place)) << " says " << inQuotes(cell)
                << ", which the price would leave out; --ignore-column skips it all the same");
    }

    bool TradeReader::next(Trade& t) {
        if (!table_.nextEvenIfError())
            return false;
        t = {table_.cell(Id)};
        t.line = table_.line();
        for (const auto& [header, place] : labels_)
            t.labels[header] = table_.cellAt(place);
        try {
            if (const std::string* error = errorInRow())
                QL_FAIL("its row has the spreadsheet's error " << inQuotes(*error));
            table_.checkRow();
            table_.text(Id);
            readKind(t);
            t.currency = table_.cell(Currency);
            readStrikes(t);
            readDates(t);
            readLegs(t);
            checkProducts(t);
            readQuantity(t);
            readExercise(t);
            for (const auto& [place, isTerm] : skipped_)
                checkUnread(t, place, isTerm);
            readPremiumAndTradeDate(t);
        } catch (const Error& error) {
            t.fault = faultOf(error);
        }
        return true;
    }

}
