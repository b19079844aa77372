#include "sheetchoice.hpp"
#include <ql_ext/desk/reading/market/marketcolumns.hpp>
#include <ql_ext/desk/reading/mentions.hpp>
#include <ql_ext/desk/reading/tradereader.hpp>
#include <algorithm>
#include <map>
#include <set>

namespace book {

    namespace {

        //! The flags whose tables a sheet's name speaks of.
        std::set<std::string> tablesIn(const std::string& name) {
            static const std::multimap<std::string, std::string> flags = {
                {"curve", "curve"},     {"future", "curve"},    {"forward", "curve"},
                {"smile", "smiles"},    {"vol", "smiles"},      {"volatility", "smiles"},
                {"skew", "smiles"},     {"surface", "smiles"},  {"fixing", "fixings"},
                {"history", "fixings"}, {"history", "history"}, {"rate", "rates"},
                {"discount", "rates"},  {"trade", "trades"},    {"blotter", "trades"},
                {"deal", "trades"},     {"position", "trades"}, {"shift", "shifts"},
                {"scenario", "shifts"}, {"option", "options"},  {"premium", "options"}};
            std::set<std::string> found;
            for (std::string part : words(name)) {
                if (part.back() == 's')
                    part.pop_back();
                for (auto [flag, end] = flags.equal_range(part); flag != end; ++flag)
                    found.insert(flag->second);
            }
            return found;
        }

        bool hasEither(const Table::View& view,
                       const std::vector<Column>& columns,
                       std::initializer_list<std::string_view> names,
                       const ReadingRules& rules) {
            const Header header(view, columns, rules);
            for (Size c = 0; c < columns.size(); ++c)
                if (header.places[c] != Header::absent && isAmong(columns[c].names[0], names))
                    return true;
            return false;
        }

        //! How much of a table's header it has. Without its columns, all sheets are alike.
        Size
        headerScore(const Table::View& view, const std::string& flag, const ReadingRules& rules) {
            const std::map<std::string, std::vector<Column>> tables = {
                {"curve", columns::curve(false)}, {"smiles", columns::smiles()},
                {"options", columns::premiums()}, {"fixings", columns::fixings()},
                {"rates", columns::rates()},      {"trades", tradeColumns()}};
            const auto table = tables.find(flag);
            if (table == tables.end())
                return 1;
            const Size found = Header(view, table->second, rules).found;
            // Smiles and rates have the columns that a curve and fixings require, and one more.
            const bool isSmiles =
                flag == "smiles" && hasEither(view, columns::smiles(), {"strike", "delta"}, rules);
            const bool isRates = hasEither(view, columns::rates(), {"rate", "discount"}, rules);
            const bool isTelling =
                isSmiles || (flag == "rates" && isRates) || (flag == "fixings" && !isRates);
            return 2 * found + (found > 0 && isTelling ? 1 : 0);
        }

        struct Candidate {
            Table::View view;
            Size score = 0;
            bool namesTheTable = false, namesAnotherTable = false, namesTheCommodity = false;
            //! As "history" does, which may be the fixings or the settlements.
            bool namesSeveralTables = false;

            //! A sheet with a commodity's name alone is more likely its curve than its smiles.
            int fit(const std::string& flag) const {
                const int ofTable = flag == "smiles" ? 3 : 2;
                return (namesTheTable ? ofTable : 0) + (namesTheCommodity ? 2 : 0) -
                       (namesAnotherTable ? 3 : 0);
            }
        };

        std::vector<Table::View> bestOf(const std::vector<Candidate>& all,
                                        const std::string& flag) {
            Size fullScore = 1;
            for (const Candidate& own : all)
                if (!own.namesAnotherTable)
                    fullScore = std::max(fullScore, own.score);
            std::vector<Table::View> best;
            std::tuple<bool, int, Size, bool> bestRank;
            for (const Candidate& own : all) {
                const bool hasHeader =
                    own.score >= fullScore || (own.namesTheTable && own.score > 0);
                const std::tuple rank(hasHeader, own.fit(flag), own.score, !own.namesSeveralTables);
                if (best.empty() || rank > bestRank) {
                    best = {own.view};
                    bestRank = rank;
                } else if (rank == bestRank && hasHeader) {
                    best.push_back(own.view);
                }
            }
            return best;
        }

    }

    std::vector<Table::View> chooseSheets(const std::vector<std::shared_ptr<const Sheet>>& sheets,
                                          const SheetRequest& request,
                                          const ReadingRules& rules) {
        const std::string& commodity = request.commodity;
        std::string names;
        for (const auto& sheet : sheets) {
            if (sheet->name == request.sheet)
                return {viewOf(sheet)};
            names += (names.empty() ? "" : ", ") + inQuotes(sheet->name);
        }
        std::vector<Candidate> candidates;
        for (const auto& sheet : sheets) {
            if (!request.sheet.empty() && word(sheet->name) == word(request.sheet))
                return {viewOf(sheet)};
            const bool isOwn = namesCommodity(sheet->name, commodity);
            // A lone sheet may serve a commodity that borrows its curve.
            const bool isOthers = !isOwn && !commodity.empty() &&
                                  contractIn(sheet->name) != nullptr &&
                                  (sheets.size() > 1 || findContract(commodity) != nullptr);
            if (sheet->isHidden || isOthers)
                continue;
            const std::set<std::string> tables = tablesIn(sheet->name);
            const bool isThisTable = tables.count(request.flag) > 0;
            const Table::View view = viewOf(sheet);
            candidates.push_back({view, headerScore(view, request.flag, rules), isThisTable,
                                  !isThisTable && !tables.empty(), isOwn, tables.size() > 1});
        }
        QL_REQUIRE(request.sheet.empty(), request.file << ": there is no sheet "
                                                       << inQuotes(request.sheet) << " among "
                                                       << names);
        std::vector<Table::View> best = bestOf(candidates, request.flag);
        QL_REQUIRE(best.size() == 1 || (!best.empty() && commodity.empty()),
                   request.file << ": no one sheet is plainly for --" << request.flag
                                << (commodity.empty() ? "" : " of " + commodity) << ": name one of "
                                << names << ", as in " << request.file << ":SHEET");
        return best;
    }

}
