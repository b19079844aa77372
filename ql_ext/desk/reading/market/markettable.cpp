#include <ql_ext/desk/reading/market/markettable.hpp>
#include <ql_ext/desk/reading/seriesheader.hpp>
#include <ql_ext/desk/terms/commodities.hpp>
#include <ql_ext/desk/terms/months.hpp>
#include <ql_ext/desk/terms/prompts.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        std::vector<Column> withExchangeColumns(std::vector<Column> wanted,
                                                const std::string& flag) {
            if (isOfOneDay(flag))
                for (const Column& column : columns::exchange())
                    wanted.push_back(column);
            return wanted;
        }

    }

    const Specification* ownContract(const Commodity& own) {
        const Specification* contract = contractOf(own);
        return own.name.empty() || findContract(own.name, contract) == contract ? contract :
                                                                                  nullptr;
    }

    Unit MarketReading::unitOf(const Commodity& own) const {
        Unit unit(flagFor("price-unit", own, own.priceUnit));
        const Specification* contract = ownContract(own);
        if (contract == nullptr)
            return unit;
        if (unit.measure.empty())
            unit.measure = contract->unit;
        if (unit.currency.empty()) {
            unit.currency = contract->currency;
            unit.cents |= isInCents(own, unit.measure);
        }
        return unit;
    }

    std::string MarketReading::flagFor(const std::string& flag,
                                       const Commodity& own,
                                       const std::string& fallback) const {
        const auto place = Size(&own - market.commodities.data());
        std::string text = fallback;
        for (const Arguments::Entry* value : flags.all(flag))
            if (value->name.empty() || findCommodity(market.commodities, value->name) == place)
                text = value->text;
        return text;
    }

    MarketTable::MarketTable(const MarketReading& reading,
                             const Arguments::Entry& file,
                             const std::vector<Column>& wanted)
    : TableReader(
          *file.table, withExchangeColumns(wanted, file.flag), reading.rules, reading.messages),
      reading_(reading), flag_(file.flag), name_(file.name), ownColumns_(wanted.size()) {
        if (!name_.empty() && hasColumn(columns::Commodity))
            chooseRows();
    }

    void MarketTable::chooseRows() {
        std::vector<std::string> found;
        const auto isFound = [&](const std::string& name) {
            return std::any_of(found.begin(), found.end(), [&](const std::string& other) {
                return reading_.contracts.isSame(name, other);
            });
        };
        scan([&] {
            if (has(columns::Commodity) && !isFound(cell(columns::Commodity)))
                found.push_back(cell(columns::Commodity));
        });
        hasOthersRows_ = found.size() > 1;
        // The flag may rename a table's only commodity, but not one contract as another.
        const bool renames = found.size() == 1 &&
                             (findContract(name_) == nullptr || findContract(found[0]) == nullptr);
        QL_REQUIRE(found.empty() || renames || isFound(name_),
                   path() << ": no row is for " << inQuotes(name_) << "; the first is for "
                          << inQuotes(found[0]));
    }

    bool MarketTable::isOwnRow() const {
        return !hasOthersRows_ || reading_.contracts.isSame(text(columns::Commodity), name_);
    }

    void MarketTable::forEachRow(const std::function<void()>& function) {
        for (rewind(); next();)
            naming(place() + ":", [&] {
                if (isOtherProduct())
                    return;
                checkRow();
                if (!isOwnRow())
                    return;
                checkTradeDate();
                function();
            });
    }

    void MarketTable::scan(const std::function<void()>& function) {
        for (rewind(); next();) {
            try {
                if (!isOtherProduct() && isOwnRow())
                    function();
            } catch (const Error&) { // NOLINT(bugprone-empty-catch): forEachRow() reports it
            }
        }
    }

    std::optional<Real> MarketTable::curvePrice(Size priceColumn) const {
        const std::vector<Commodity>& all = reading_.market.commodities;
        const bool isOnlyOne = all.size() == 1 && (commodityName().empty() || all[0].name.empty());
        const Size found = isOnlyOne ? 0 : findCommodity(all, commodityName());
        if (found == all.size() || all[found].futures.empty())
            return {};
        return all[found].futures.front().price / unitFactor(priceColumn, all[found]);
    }

    void MarketTable::settleMarkBy(Size priceColumn) {
        if (style().mark != Mark::Unknown || !reading_.rules.decimal.empty())
            return;
        const auto priceWith = [&](Mark mark) {
            return parseNumber(plainPrice(cell(priceColumn)), mark).value;
        };
        std::map<std::string, Real> plain;
        scan([&] {
            if (priceWith(Mark::Point) == priceWith(Mark::Comma))
                plain[commodityName()] = priceWith(Mark::Point);
        });
        Mark settled = Mark::Unknown;
        scan([&] {
            if (priceWith(Mark::Point) == priceWith(Mark::Comma))
                return;
            const Real usual = curvePrice(priceColumn).value_or(plain[commodityName()]);
            for (const Mark mark : {Mark::Point, Mark::Comma})
                if (areWithin(3.0, priceWith(mark), usual))
                    settled = combine(settled, mark);
        });
        if (settled == Mark::Point || settled == Mark::Comma)
            settleMark(settled);
    }

    void MarketTable::settleVolUnit(const std::vector<Size>& volColumns) {
        Real least = QL_MAX_REAL, greatest = 0.0;
        for (const Size column : volColumns)
            scan([&] {
                if (isMissing(cell(column)))
                    return;
                if (const Number vol = marked(column); !vol.isPercentage && vol.value > 0.0) {
                    least = std::min(least, vol.value);
                    greatest = std::max(greatest, vol.value);
                }
            });
        if (arePercentages(least, greatest) && reading_.rules.volUnit.empty() &&
            !reading_.hasNormalVols())
            for (const Size column : volColumns)
                readAsPercent(column);
    }

    const std::string& MarketTable::commodityName() const {
        return name_.empty() ? cell(columns::Commodity) : name_;
    }

    Commodity& MarketTable::owner(std::string Commodity::*source) {
        const std::string& name = commodityName();
        std::vector<Commodity>& all = reading_.market.commodities;
        const bool isOnlyOne =
            all.size() == 1 && (name.empty() || (all[0].name.empty() && all[0].contract.empty()));
        if (isOnlyOne && !name.empty())
            all[0].name = name;
        const Size found = isOnlyOne ? 0 : findCommodity(all, name);
        QL_REQUIRE(!name.empty() || isOnlyOne,
                   "say which commodity this is for, as in " << all[0].name << "=" << path());
        QL_REQUIRE(found < all.size(), "no --curve is for " << inQuotes(name));
        std::string& own = all[found].*source;
        QL_REQUIRE(own.empty() || own == path(),
                   "this commodity has such quotes in " << own << " too");
        own = path();
        return all[found];
    }

    void MarketTable::checkRoot(const std::string& root, const Commodity& own) {
        const Specification *contract = contractOf(own), *named = findContract(root, contract);
        if (root.empty() || contract == nullptr || named == contract)
            return;
        const std::string symbol = inQuotes(product_.empty() ? cell(columns::When) : product_);
        QL_REQUIRE(named == nullptr, symbol << " is a " << named->names[0]
                                            << " contract, not one of " << contract->names[0]);
        if (unknownRoots_.insert(root).second)
            reading_.messages.warn(place(), join(symbol, " is no known symbol of ",
                                                 contract->names[0], ", but is read by its rules"));
    }

    Date MarketTable::swapExpiry(const Commodity& own) {
        const MarketData& market = reading_.market;
        const std::string written = when();
        const std::optional<ContractMonth> month = parseContractMonth(written, market.date);
        QL_REQUIRE(month || !(parseGeneric(written) || parsePeriod(written, market.date)),
                   inQuotes(written) << " is not one month, as each row of a curve of swaps is");
        if (month)
            checkRoot(month->root, own);
        const Specification* contract = contractOf(own);
        Calendar calendar = calendarNamed(market.calendar.empty() ? "NYSE" : market.calendar);
        if (contract != nullptr && market.calendar.empty())
            calendar = contract->rules().pricingCalendar();
        return calendar.endOfMonth(month ? Date(1, month->month, month->year) :
                                           date(columns::When));
    }

    Date MarketTable::expiry(const Commodity& own) {
        if (own.isSwapCurve)
            return swapExpiry(own);
        const Date today = reading_.market.date;
        const std::string written = when();
        const Specification* contract = contractOf(own);
        if (const Date day = expiryByOwnName(written, own, today); day != Date())
            return day;
        if (const std::optional<Generic> generic = parseGeneric(written)) {
            QL_REQUIRE(contract != nullptr, "expiry " << inQuotes(written)
                                                      << " counts contracts: give --contract "
                                                         "with one of "
                                                      << contractNames());
            checkRoot(generic->root, own);
            const FuturesExpiries rules = contract->rules();
            Date day = rules.nextExpiry(today);
            for (Natural n = 1; n < generic->nearby; ++n)
                day = rules.nextExpiry(day + 1);
            return day;
        }
        if (const std::optional<ContractMonth> month = parseContractMonth(written, today)) {
            QL_REQUIRE(contract != nullptr,
                       "expiry " << inQuotes(written)
                                 << " is a month: give its last trading day, or --contract with "
                                    "one of "
                                 << contractNames()
                                 << "; if these are prices of monthly swaps, give --swaps in "
                                    "place of --curve");
            checkRoot(month->root, own);
            return contract->rules().expiry(month->month, month->year);
        }
        return datedExpiry(own);
    }

    Date MarketTable::datedExpiry(const Commodity& own) const {
        const Specification* contract = contractOf(own);
        const Date day = date(columns::When);
        const std::string header = headerKey(headerOf(columns::When));
        const bool mayBeMonth = day.dayOfMonth() == 1 && header.find("prompt") == std::string::npos;
        if (hasPrompts(own) && !mayBeMonth && header.find("lasttrad") == std::string::npos)
            return expiryOfPrompt(day, *contract);
        // A spreadsheet turns a month into its first day.
        if (contract == nullptr || day.dayOfMonth() != 1 || contract->rules().isExpiry(day))
            return day;
        return contract->rules().expiry(day.month(), day.year());
    }

    Real MarketTable::unitFactor(Size priceColumn, const Commodity& own) const {
        const std::string& header = headerOf(priceColumn);
        const Unit stated(SeriesHeader(header).priceUnit), curve = reading_.unitOf(own);
        const std::string start = "the unit of " + inQuotes(header) + " cannot be converted";
        QL_REQUIRE(stated.currency.empty() || curve.currency.empty() ||
                       stated.currency == curve.currency ||
                       stated.currency == reading_.market.currency,
                   start << " to the curve's " << curve.currency);
        Real factor = 1.0;
        if (!curve.cents && curve.currency.empty())
            QL_REQUIRE(!stated.cents || isGiven(priceColumn),
                       start << ": say what the curve is in, as in --price-unit USD or cents");
        else if (stated.cents != curve.cents && (stated.cents || !stated.currency.empty()))
            factor = stated.cents ? 0.01 : 100.0;
        if (stated.measure.empty() || curve.measure.empty())
            return factor;
        const std::optional<Real> measures =
            Conversion(reading_.flagFor("conversion", own))(curve.measure, stated.measure);
        QL_REQUIRE(measures, start << " to the curve's " << curve.measure
                                   << ": give --conversion, as in 7.45bbl/t, or --price-unit");
        return factor * *measures;
    }

    void MarketTable::checkSeriesName(Size priceColumn, const Commodity& own) const {
        const Specification *contract = ownContract(own), *other = nullptr;
        for (const std::string& part : SeriesHeader(headerOf(priceColumn)).name) {
            const Specification* named = part.size() > 2 ? findContract(part) : nullptr;
            if (named != nullptr && named == contract)
                return;
            if (named != nullptr)
                other = named;
        }
        if (contract != nullptr && other != nullptr)
            reading_.messages.warn(headerPlace(),
                                   join(inQuotes(headerOf(priceColumn)), " names ", other->names[0],
                                        ", but is read as ", contract->names[0]));
    }

    // Numbers up to 10 may be the fractions of a wild market, and those above 300 are no vols.
    bool arePercentages(Real least, Real greatest) {
        return least > 3.0 && greatest > 10.0 && greatest <= 300.0;
    }

    bool areWithin(Real factor, Real a, Real b) {
        return a * b > 0.0 && a / b <= factor && b / a <= factor;
    }

    Date expiryByOwnName(const std::string& name, const Commodity& own, const Date& day) {
        const Specification* contract = contractOf(own);
        if (contract == nullptr)
            return {};
        const Date prompt = hasPrompts(own) ? expiryOfRollingPrompt(name, *contract, day) : Date();
        return prompt != Date() ? prompt : expiryByOwnSymbol(name, *contract, day);
    }

    std::string namedExpiry(const Commodity& own, const Date& expiry) {
        const Specification* contract = contractOf(own);
        if (own.isSwapCurve)
            return join(io::iso_date(expiry), " (", monthName(expiry), " swap)");
        if (const auto month = contract != nullptr ? contract->deliveryMonth(expiry) : std::nullopt)
            return join(io::iso_date(expiry), " (", contract->code(*month), ", ", monthName(*month),
                        ")");
        return join(io::iso_date(expiry));
    }

}
