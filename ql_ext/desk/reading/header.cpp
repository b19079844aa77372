#include <ql_ext/desk/reading/header.hpp>
#include <algorithm>

namespace QuantLibExt::Desk {

    namespace {

        constexpr Size maxTitleRecords = 100;

        class Matcher {
          public:
            Matcher(const Table::Row& record,

                    const std::vector<Column>& columns,
                    const ReadingRules& rules) {
                header.record = record;

                header.places.assign(columns.size(), Header::absent);
                header.given.assign(columns.size(), false);
                for (const std::string& cell : record.cells)
                    keys_.push_back(isIgnored(cell, rules) ? "" : headerKey(cell));
                for (Size c = 0; c < columns.size(); ++c)
                    for (const auto& [ours, theirs] : rules.columns)
                        if (word(ours) == word(columns[c].names[0]))
                            takeGiven(c, theirs);
                for (const auto list : {&Column::names, &Column::fallbacks})
                    for (Size c = 0; c < columns.size(); ++c)
                        for (const std::string& name : columns[c].*list)
                            take(c, headerKey(name));
                for (Size c = 0; c < columns.size(); ++c)
                    if (!columns[c].fallbacks.empty() && columns[c].fallbacks.back() == "*")
                        takeOnlyOther(c);
                for (Size c = 0; c < columns.size(); ++c)
                    header.found +=
                        columns[c].required && header.places[c] != Header::absent ? 1 : 0;
            }

            Header header;

          private:
            void takeGiven(Size column, const std::string& name) {
                for (Size i = 0; i < keys_.size() && !header.given[column]; ++i) {
                    if (word(header.record.cells[i]) == word(name) && !header.isUsed(i)) {
                        header.places[column] = i;
                        header.given[column] = true;
                    }
                }
            }

            void take(Size column, const std::string& key) {
                for (Size i = 0; i < keys_.size() && header.places[column] == Header::absent; ++i)
                    if (!key.empty() && keys_[i] == key && !header.isUsed(i))
                        header.places[column] = i;
            }

            // A series is often headed by its own name, beside a date.
            void takeOnlyOther(Size column) {
                std::vector<Size> named, free;
                for (Size i = 0; i < keys_.size(); ++i)
                    if (!keys_[i].empty())
                        (header.isUsed(i) ? named : free).push_back(i);
                if (header.places[column] == Header::absent && named.size() == 1 &&
                    free.size() == 1 && !isDigit(keys_[free[0]][0]) &&
                    !isAmong(keys_[free[0]], {"volume", "open", "high", "low", "change"}))
                    header.places[column] = free[0];
            }

            std::vector<std::string> keys_;
        };

        // pandas writes a header in three rows: "Price,Close,...", "Ticker,CL=F,..." and "Date,,".
        Table::Row unstacked(const std::vector<Table::Row>& records) {
            const Size n = records.size();
            const auto starts = [&](Size back, const char* text) {
                return n >= back && !records[n - back].cells.empty() &&
                       records[n - back].cells[0] == text;
            };
            if (!starts(3, "Price") || !starts(2, "Ticker") || !starts(1, "Date"))
                return records.back();
            Table::Row merged = {records.back().line, records[n - 3].cells};
            merged.cells[0] = "Date";
            return merged;
        }

    }

    std::string headerKey(const std::string& name) {
        std::string result;
        for (const std::string& part : words(name.substr(0, name.find_first_of("([", 1))))
            result += part;
        return result;
    }

    bool isIgnored(const std::string& header, const ReadingRules& rules) {
        return std::any_of(rules.ignoredColumns.begin(), rules.ignoredColumns.end(),
                           [&](const std::string& name) { return word(name) == word(header); });
    }

    Header::Header(const Table::View& view,
                   const std::vector<Column>& columns,
                   const ReadingRules& rules)
    : places(columns.size(), absent) {
        std::string fault;
        const Table::Rows read = view.open();
        std::vector<Table::Row> records;
        for (Table::Row next; records.size() < maxTitleRecords && read(next);) {
            if (fault.empty() && !next.fault.empty())
                fault = " (line " + std::to_string(next.line) + ": " + next.fault + ")";
            records.push_back(next);
            if (Matcher match(unstacked(records), columns, rules); match.header.found > found)
                *this = std::move(match.header);
        }
        firstFault = fault;
    }

    bool Header::isUsed(Size place) const {
        return std::find(places.begin(), places.end(), place) != places.end();
    }

}
