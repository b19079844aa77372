#include <ql_ext/desk/reading/market/markettable.hpp>
#include <ql_ext/desk/reading/market/marketcolumns.hpp>
#include <ql_ext/desk/terms/contracts.hpp>
#include <ql_ext/desk/terms/commodities.hpp>
#include <ql_ext/desk/terms/prompts.hpp>
#include <regex>

namespace QuantLibExt::Desk {

    namespace {

        // The first is a long table's price, or a wide table's first contract.
        constexpr Size firstPrice = columns::Value, longContract = firstPrice + 1;

        std::vector<Column> historyColumns(const std::vector<Column>& more) {
            std::vector<Column> all = {columns::commodity(), columns::fixings()[columns::When]};
            all.insert(all.end(), more.begin(), more.end());
            return all;
        }

        std::vector<Column> longHistoryColumns() {
            Column price = columns::price(), contract = columns::expiry();
            price.required = contract.required = false;
            contract.fallbacks.emplace_back("nearby");
            return historyColumns({price, contract});
        }

        // From 2, M2, CL02 or CL2 Comdty, the letters and 2; from anything else, zero.
        std::pair<std::string, Natural> splitNearby(const std::string& name) {
            static const std::regex nearby(R"(([a-z]{0,8})(\d\d?)(comdty)?)");
            const std::string packed = word(name).substr(0, 20);
            std::smatch parts;
            if (!std::regex_match(packed, parts, nearby))
                return {"", 0};
            return {parts[1], Natural(std::stoul(parts[2]))};
        }

        // NG1 and M1 could be months too, but then their neighbours would have other letters.
        bool areNearbies(const std::vector<Column>& contracts) {
            const std::string letters = splitNearby(contracts[0].names[0]).first;
            const auto month = parseContractMonth(letters + "1", Date(1, January, 2000));
            return (!month || findContract(month->root) == nullptr) &&
                   std::all_of(contracts.begin(), contracts.end(), [&](const Column& column) {
                       const auto [own, number] = splitNearby(column.names[0]);
                       return own == letters && number > 0;
                   });
        }

        const Specification& contractFor(const std::string& name, const Commodity& own) {
            const Specification* contract = contractOf(own);
            QL_REQUIRE(contract != nullptr,
                       inQuotes(name) << " is no last trading day: give that, or --contract with "
                                         "one of "
                                      << contractNames());
            return *contract;
        }

        Date nearbyExpiry(Natural nearby, const Date& day, const Specification& contract) {
            const FuturesExpiries rules = contract.rules();
            Date expiry = rules.nextExpiry(day);
            for (Natural i = 1; i < nearby; ++i)
                expiry = rules.nextExpiry(expiry + 1);
            return expiry;
        }

        //! Null unless the name is a month's, a symbol, or a prompt such as Cash.
        Date expiryByName(const std::string& name, const Date& day, const Commodity& own) {
            if (const Date expiry = expiryByOwnName(name, own, day); expiry != Date())
                return expiry;
            const std::optional<ContractMonth> month = parseContractMonth(name, day);
            if (!month)
                return {};
            const Specification &contract = contractFor(name, own),
                                *named = findContract(month->root, &contract);
            QL_REQUIRE(named == nullptr || named == &contract,
                       inQuotes(name) << " is a " << named->names[0] << " contract, not one of "
                                      << contract.names[0]);
            return contract.rules().expiry(month->month, month->year);
        }

        Date longExpiry(const TableReader& table, const Date& day, const Commodity& own) {
            const std::string& name = table.text(longContract);
            if (const auto [letters, nearby] = splitNearby(name); letters.empty() && nearby > 0)
                return nearbyExpiry(nearby, day, contractFor(name, own));
            const Date expiry = expiryByName(name, day, own);
            return expiry != Date() ? expiry : table.date(longContract);
        }

        //! The columns whose headers have a digit, as each contract's does, and a metal's Cash.
        std::vector<Column> contractColumns(const TableReader& table, bool mayHaveCash) {
            std::vector<Column> contracts;
            for (const Size place : table.skipped())
                if (const std::string& header = table.headerAt(place);
                    std::any_of(header.begin(), header.end(), isDigit) ||
                    (mayHaveCash && word(header) == "cash"))
                    contracts.push_back({{header}, Column::Price, false});
            QL_REQUIRE(!contracts.empty(), table.headerPlace()
                                               << ": a history needs the columns expiry and price, "
                                                  "or a column for each contract");
            return contracts;
        }

        Order orderOfHeaders(const std::vector<Column>& contracts, const ReadingRules& rules) {
            Order order = Order::Unknown;
            for (const Column& column : contracts)
                order = combine(order, orderOf(column.names[0]));
            return rules.dateOrder.empty() ? order : orderNamed(rules.dateOrder);
        }

    }

    void readHistory(const MarketReading& reading, const Arguments::Entry& file) {
        const ReadingRules& rules = reading.rules;
        Messages unheard;
        const TableReader survey(*file.table, longHistoryColumns(), rules, unheard);
        const bool isLong = survey.hasColumn(longContract);
        if (isLong)
            survey.requireColumn(firstPrice);
        const std::vector<Commodity>& all = reading.market.commodities;
        const Size named = findCommodity(all, file.name);
        const bool mayHaveCash = named < all.size() ?
                                     hasPrompts(all[named]) :
                                     std::all_of(all.begin(), all.end(), hasPrompts);
        const std::vector<Column> prices =
            isLong ? std::vector<Column>{columns::price()} : contractColumns(survey, mayHaveCash);
        const bool byNearby = !isLong && areNearbies(prices);
        const Order order = orderOfHeaders(prices, rules);

        MarketTable table(reading, file, isLong ? longHistoryColumns() : historyColumns(prices));
        const auto expiryOf = [&](const std::string& header, const Date& day, Commodity& own) {
            if (isLong)
                return longExpiry(table, day, own);
            if (byNearby)
                return nearbyExpiry(splitNearby(header).second, day, contractFor(header, own));
            const Date expiry = expiryByName(header, day, own);
            return expiry != Date() ? expiry : parseDate(header, order, rules.year);
        };
        std::map<const Commodity*, Real> factors;
        table.forEachRow([&] {
            Commodity& own = table.owner(&Commodity::historySource);
            if (factors.count(&own) == 0)
                factors[&own] = isLong ? table.unitFactor(firstPrice, own) : 1.0;
            const Date day = table.date(columns::When);
            for (Size i = 0; i < prices.size(); ++i)
                if (!isMissing(table.cell(firstPrice + i)))
                    own.history.push_back({day, expiryOf(prices[i].names[0], day, own),
                                           factors[&own] * table.number(firstPrice + i)});
        });
    }

}
