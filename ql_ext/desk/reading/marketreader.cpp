#include <ql_ext/desk/reading/marketreader.hpp>
#include <ql_ext/desk/reading/marketcolumns.hpp>
#include <ql_ext/desk/reading/tablereader.hpp>
#include <ql_ext/desk/terms/commodities.hpp>
#include <ql/utilities/dataparsers.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        using columns::Value;
        using columns::When;

        using Named = Arguments::Entry;

        template <class Function>
        void forEachRow(TableReader& table, const Function& function) {
            while (table.next())
                naming(table.place() + ":", [&] {
                    table.checkRow();
                    function();
                });
        }

        class MarketReader {
          public:
            MarketReader(const Flags& flags,
                         ReadingRules& rules,
                         Messages& messages,
                         MarketData& market)
            : flags_(flags), rules_(rules), messages_(messages), market_(market),
              normal_(market.model.dynamics == "normal") {}

            void readCurve(const Named& file) {
                TableReader table(*file.table, columns::curve(), rules_, messages_);
                rules_.sibling = table.style();
                const Size first = market_.commodities.size();
                forEachRow(table, [&] {
                    const std::string& name =
                        file.name.empty() ? table.cell(columns::Commodity) : file.name;
                    Size place = findCommodity(market_.commodities, name);
                    if (place == market_.commodities.size())
                        addCommodity(name, file);
                    QL_REQUIRE(place >= first,
                               "this commodity has a curve in "
                                   << market_.commodities[place].curveSource
                                   << " too: name each one, as in --curve wti=FILE");
                    addFuture(table, market_.commodities[place]);
                });
                QL_REQUIRE(market_.commodities.size() > first,
                           file.table->name << ": no contract expires on or after "
                                            << io::iso_date(market_.date));
            }

            void readSmiles(const Named& file) {
                TableReader table(*file.table, columns::smiles(), rules_, messages_);
                if (!table.hasColumn(columns::Delta))
                    table.requireColumn(columns::Strike);
                forEachRow(table, [&] {
                    Commodity& own = owner(table, file, &Commodity::smileSource);
                    own.smilesByDelta = !table.hasColumn(columns::Strike);
                    if (!isMissing(table.cell(Value)))
                        addQuote(table, own);
                });
            }

            void readFixings(const Named& file) {
                TableReader table(*file.table, columns::fixings(), rules_, messages_);
                forEachRow(table, [&] {
                    Commodity& own = owner(table, file, &Commodity::fixingSource);
                    const Date date = table.date(When);
                    // A holiday's row has no price. A trade that needs one says so.
                    if (isMissing(table.cell(Value)))
                        return;
                    const Fixing fixing = {table.number(Value), table.line()};
                    auto& series =
                        own.fixings[table.has(columns::Nearby) ? table.count(columns::Nearby) : 0];
                    QL_REQUIRE(series.emplace(date, fixing).first->second.price == fixing.price,
                               io::iso_date(date) << " has another price on an earlier line");
                });
            }

            void readRates(const Named& file) {
                TableReader table(*file.table, columns::rates(), rules_, messages_);
                if (!table.hasColumn(columns::Discount))
                    table.requireColumn(Value);
                forEachRow(table, [&] {
                    const std::string tenor = word(table.text(When));
                    const bool isTenor = tenor.size() > 1 && tenor.size() < 5 &&
                                         isDigit(tenor[0]) && isLetter(tenor.back());
                    const Date date =
                        isTenor ? market_.date + PeriodParser::parse(tenor) : table.date(When);
                    if (date > market_.date)
                        QL_REQUIRE(
                            market_.discounts
                                .emplace(date, discount(table, Real(date - market_.date) / 365.0))
                                .second,
                            io::iso_date(date) << " is on an earlier line too");
                });
                QL_REQUIRE(!market_.discounts.empty(), table.path()
                                                           << ": no rate is for a date after "
                                                           << io::iso_date(market_.date));
            }

            //! The flags that may be for one commodity.
            void readOwnFlags() {
                forEach("lot-size", [](Commodity& own, const std::string& text) {
                    own.lotSize = parseNumber(text, Mark::Point).value;
                });
                forEach("price-unit",
                        [](Commodity& own, const std::string& text) { own.priceUnit = text; });
                forEach("conversion",
                        [](Commodity& own, const std::string& text) { own.conversion = text; });
                forEach("vol", [this](Commodity& own, const std::string& text) {
                    const Volatility vol = parseVolatility(text, Mark::Point, rules_, normal_);
                    for (Future& future : own.futures)
                        future.vol = future.vol.value_or(vol);
                });
            }

          private:
            //! A value that names no commodity is for all.
            void forEach(const std::string& flag,
                         const std::function<void(Commodity&, const std::string&)>& apply) {
                std::vector<Commodity>& all = market_.commodities;
                for (const Named* value : flags_.all(flag)) {
                    const Size named = findCommodity(all, value->name);
                    QL_REQUIRE(value->name.empty() || named < all.size(),
                               "--" << flag << ": no --curve is for " << inQuotes(value->name));
                    for (Size c = 0; c < all.size(); ++c)
                        if (value->name.empty() || c == named)
                            naming("--" + flag, [&] { apply(all[c], value->text); });
                }
            }

            void addCommodity(const std::string& name, const Named& file) {
                Commodity own;
                own.name = name;
                own.curveSource = file.table->name;
                own.smileSource.clear();
                own.contract = findContract(file.name) != nullptr ? file.name : "";
                const std::vector<const Named*> contracts = flags_.all("contract");
                for (const Named* flag : contracts) {
                    const bool isForAll = flag->name.empty() && contracts.size() == 1 &&
                                          findContract(name) == nullptr;
                    if (isForAll ||
                        isSameCommodity(flag->name.empty() ? flag->text : flag->name, name))
                        own.contract = flag->text;
                }
                market_.commodities.push_back(std::move(own));
            }

            Commodity&
            owner(const TableReader& table, const Named& file, std::string Commodity::*path) {
                const std::string& name =
                    file.name.empty() ? table.cell(columns::Commodity) : file.name;
                std::vector<Commodity>& all = market_.commodities;
                const bool isOnlyOne =
                    all.size() == 1 &&
                    (name.empty() || (all[0].name.empty() && all[0].contract.empty()));
                if (isOnlyOne && !name.empty())
                    all[0].name = name;
                const Size place = isOnlyOne ? 0 : findCommodity(market_.commodities, name);
                QL_REQUIRE(!name.empty() || isOnlyOne, "say which commodity this is for, as in "
                                                           << all[0].name << "="
                                                           << file.table->name);
                QL_REQUIRE(place < all.size(), "no --curve is for " << inQuotes(name));
                std::string& own = all[place].*path;
                QL_REQUIRE(own.empty() || own == file.table->name,
                           "this commodity has such quotes in " << own << " too");
                own = file.table->name;
                return all[place];
            }

            Date expiry(const TableReader& table, const Commodity& own) const {
                const std::string& text = table.text(When);
                std::optional<ContractMonth> month = parseContractMonth(text, market_.date);
                if (!month) {
                    // A spreadsheet turns a month into its first day.
                    const Date date = table.date(When);
                    if (own.contract.empty() || date.dayOfMonth() != 1 ||
                        findContract(own.contract)->rules().isExpiry(date))
                        return date;
                    month = {date.month(), date.year(), ""};
                }
                QL_REQUIRE(
                    !own.contract.empty(),
                    "expiry "
                        << inQuotes(text)
                        << " is a month: give its last trading day, or --contract with one of "
                        << contractNames());
                const Specification* named = findContract(month->root);
                QL_REQUIRE(named == nullptr || named == findContract(own.contract),
                           inQuotes(text) << " is a " << named->names[0] << " contract, not one of "
                                          << findContract(own.contract)->names[0]);
                return findContract(own.contract)->rules().expiry(month->month, month->year);
            }

            void addFuture(const TableReader& table, Commodity& own) {
                if (word(table.cell(When)).find("cash") != std::string::npos)
                    return;
                const Date date = expiry(table, own);
                const auto place =
                    std::partition_point(own.futures.begin(), own.futures.end(),
                                         [&](const Future& f) { return f.expiry < date; });
                QL_REQUIRE((place == own.futures.end() || place->expiry != date) &&
                               std::count(own.expired.begin(), own.expired.end(), date) == 0,
                           "the expiry " << io::iso_date(date) << " is on an earlier line too");
                if (date < market_.date) {
                    own.expired.push_back(date);
                    return;
                }
                if (table.has(Value) && isMissing(table.cell(Value))) {
                    messages_.warn(table.place(), join("the contract of ", io::iso_date(date),
                                                       " has no price, and is left out"));
                    return;
                }
                Future future = {date, table.number(Value)};
                future.optionExpiry = own.contract.empty() ?
                                          date :
                                          findContract(own.contract)->rules().optionExpiry(date);
                future.line = table.line();
                if (!isMissing(table.cell(columns::CurveVol)))
                    future.vol = table.volatility(columns::CurveVol, normal_);
                readOptionExpiry(table, future);
                own.futures.insert(place, future);
            }

            static void readOptionExpiry(const TableReader& table, Future& future) {
                static_assert(int(columns::OptionExpiry) == int(columns::SmileOptionExpiry));
                if (table.has(columns::OptionExpiry))
                    future.optionExpiry = table.date(columns::OptionExpiry);
                QL_REQUIRE(future.optionExpiry <= future.expiry,
                           "the option cannot expire after its contract");
            }

            // 25P, -25, -0.25 and 25% with a type of put are the same.
            static Real delta(const TableReader& table) {
                std::string text = table.text(columns::Delta);
                std::string side = word(table.cell(columns::Side));
                if (isAmong(word(text), {"atm", "atmf", "dns"}))
                    return 0.5;
                const Size end = text.find_last_of("0123456789%") + 1;
                if (const std::string suffix = word(text.substr(end)); !isAmong(suffix, {"", "d"}))
                    side = suffix.substr(suffix[0] == 'd' ? 1 : 0);
                QL_REQUIRE(end > 0 && isAmong(side, {"", "c", "call", "p", "put"}),
                           "delta " << inQuotes(text) << " must be as in 25P, 25C, -0.25 or ATM");
                const Number number = naming("delta", [&] {
                    return parseNumber(text.substr(0, end), Mark::Unknown, true,
                                       Unit(table.headerOf(columns::Delta)).percent);
                });
                const Real value = number.isPercentage || std::fabs(number.value) < 1.0 ?
                                       number.value :
                                       number.value / 100.0;
                QL_REQUIRE(value != 0.0 && std::fabs(value) < 1.0 &&
                               (value > 0.0 || side.empty() || side[0] == 'p'),
                           "delta " << inQuotes(text) << " is out of range");
                const Real signedValue =
                    !side.empty() && side[0] == 'p' ? -std::fabs(value) : value;
                return signedValue == -0.5 ? 0.5 : signedValue;
            }

            void addQuote(const TableReader& table, Commodity& own) {
                const Date date = expiry(table, own);
                auto future =
                    std::find_if(own.futures.begin(), own.futures.end(), [&](const Future& f) {
                        return f.expiry == date || f.optionExpiry == date;
                    });
                if (future == own.futures.end())
                    future =
                        std::find_if(own.futures.begin(), own.futures.end(), [&](const Future& f) {
                            return std::abs(f.expiry - date) <= holidaySlack;
                        });
                if (future == own.futures.end() && date < market_.date)
                    return;
                QL_REQUIRE(future != own.futures.end(),
                           "no contract in "
                               << own.curveSource << " expires on " << io::iso_date(date)
                               << "; an option's own expiry goes in a column option_expiry");
                if (own.contract.empty() && date < future->expiry)
                    future->optionExpiry = date;
                readOptionExpiry(table, *future);
                const SmileQuote quote = {own.smilesByDelta ? delta(table) :
                                                              table.number(columns::Strike),
                                          table.volatility(Value, normal_), table.line()};
                std::vector<SmileQuote>& smile = future->smile;
                const auto place =
                    std::partition_point(smile.begin(), smile.end(), [&](const SmileQuote& q) {
                        return q.position < quote.position;
                    });
                if (place == smile.end() || place->position != quote.position)
                    smile.insert(place, quote);
                else
                    QL_REQUIRE(place->vol == quote.vol,
                               "line " << place->line << " has another vol for this option");
            }

            static DiscountFactor discount(const TableReader& table, Time time) {
                if (table.has(columns::Discount)) {
                    const DiscountFactor given = table.number(columns::Discount);
                    QL_REQUIRE(given > 0.0 && given < 2.0,
                               "the discount factor " << given << " is out of range");
                    return given;
                }
                const Number rate = table.marked(Value);
                QL_REQUIRE(rate.isPercentage || std::fabs(rate.value) < 0.25,
                           "the rate " << rate.value << " is ambiguous: write " << rate.value
                                       << "%, or put % in the header");
                return std::exp(-rate.value * time);
            }

            const Flags& flags_;
            ReadingRules& rules_;
            Messages& messages_;
            MarketData& market_;
            bool normal_;
        };

    }

    MarketData readMarket(const Flags& flags, ReadingRules& rules) {
        MarketData market;
        const std::string date = flags.required("date");
        market.date = naming(
            "--date", [&] { return parseDate(date, orderNamed(rules.dateOrder), rules.year); });
        rules.year = market.date.year();
        QL_REQUIRE(!flags.has("rates") || !flags.has("rate"), "give --rate or --rates, not both");
        const std::string rate = flags.has("rates") ? "" : flags.required("rate");
        market.rate = flags.number("rate").value_or(0.0);
        QL_REQUIRE(std::fabs(market.rate) < 1.0 || rate.find('%') != std::string::npos,
                   "--rate " << rate << " is ambiguous: write " << rate << "% or "
                             << 100.0 * market.rate << "%");
        market.calendar = flags.text("calendar");
        market.currency = flags.text("currency");
        market.model = readModelSettings(flags);
        flags.required("curve");
        for (const Named* flag : flags.all("contract"))
            QL_REQUIRE(findContract(flag->text) != nullptr,
                       "--contract " << inQuotes(flag->text)
                                     << " must be one of: " << contractNames());

        Messages messages;
        MarketReader reader(flags, rules, messages, market);
        for (const Named* file : flags.all("curve"))
            reader.readCurve(*file);
        for (const Named* flag : flags.all("contract")) {
            const auto hasIt = [&](const Commodity& own) {
                return findContract(own.contract) == findContract(flag->text);
            };
            QL_REQUIRE(std::any_of(market.commodities.begin(), market.commodities.end(), hasIt),
                       "--contract "
                           << flag->text
                           << " fits none of the curves: write --contract NAME=" << flag->text);
        }
        for (const Named* file : flags.all("smiles"))
            reader.readSmiles(*file);
        for (const Named* file : flags.all("fixings"))
            reader.readFixings(*file);
        for (const Named* file : flags.all("rates"))
            reader.readRates(*file);
        reader.readOwnFlags();
        market.messages = messages.kept();
        return market;
    }

}
