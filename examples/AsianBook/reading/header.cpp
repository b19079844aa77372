#include "header.hpp"
#include <algorithm>

namespace book {

    namespace {

        constexpr std::size_t maxTitleRecords = 100;

        class Matcher {
          public:
            Matcher(const Record& record,
                    char delimiter,
                    const std::vector<Column>& columns,
                    const ReadingRules& rules) {
                header.record = record;
                header.delimiter = delimiter;
                header.places.assign(columns.size(), Header::absent);
                header.given.assign(columns.size(), false);
                for (const std::string& cell : record.cells)
                    keys_.push_back(isIgnored(cell, rules) ? "" : headerKey(cell));
                for (std::size_t c = 0; c < columns.size(); ++c)
                    for (const Named& flag : rules.columns)
                        if (word(flag.name) == word(columns[c].names[0]))
                            takeGiven(c, flag.value);
                for (const auto list : {&Column::names, &Column::fallbacks})
                    for (std::size_t c = 0; c < columns.size(); ++c)
                        for (const std::string& name : columns[c].*list)
                            take(c, headerKey(name));
                for (std::size_t c = 0; c < columns.size(); ++c)
                    if (!columns[c].fallbacks.empty() && columns[c].fallbacks.back() == "*")
                        takeOnlyOther(c);
                for (std::size_t c = 0; c < columns.size(); ++c)
                    header.found +=
                        columns[c].required && header.places[c] != Header::absent ? 1 : 0;
            }

            Header header;

          private:
            void takeGiven(std::size_t column, const std::string& name) {
                for (std::size_t i = 0; i < keys_.size() && !header.given[column]; ++i) {
                    if (word(header.record.cells[i]) == word(name) && !header.isUsed(i)) {
                        header.places[column] = i;
                        header.given[column] = true;
                    }
                }
            }

            void take(std::size_t column, const std::string& key) {
                for (std::size_t i = 0; i < keys_.size() && header.places[column] == Header::absent;
                     ++i)
                    if (!key.empty() && keys_[i] == key && !header.isUsed(i))
                        header.places[column] = i;
            }

            // A series is often headed by its own name, beside a date.
            void takeOnlyOther(std::size_t column) {
                std::vector<std::size_t> named, free;
                for (std::size_t i = 0; i < keys_.size(); ++i)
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
        Record unstacked(const std::vector<Record>& records) {
            const std::size_t n = records.size();
            const auto starts = [&](std::size_t back, const char* text) {
                return n >= back && !records[n - back].cells.empty() &&
                       records[n - back].cells[0] == text;
            };
            if (!starts(3, "Price") || !starts(2, "Ticker") || !starts(1, "Date"))
                return records.back();
            Record merged = {records.back().line, records[n - 3].cells, ""};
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

    Unit::Unit(const std::string& text)
    : percent(text.find('%') != std::string::npos),
      cents(text.find("\u00A2") != std::string::npos) {
        for (const std::string& part : words(text)) {
            percent = percent || isAmong(part, {"percent", "pct"});
            cents = cents || isAmong(part, {"cent", "cents", "cts", "c", "usc", "usx", "cpg",
                                            "pence", "p", "gbx"});
            lots = lots || isAmong(part, {"lot", "lots", "contracts"});
            daily = daily || isAmong(part, {"d", "day", "daily", "bpd", "kbd", "kbpd"});
            monthly = monthly || isAmong(part, {"month", "monthly", "mo", "mth"});
            thousands = thousands ||
                        isAmong(part, {"k", "kb", "kbbl", "kbbls", "kbd", "kbpd", "kt", "kmt",
                                       "000", "000s", "1000", "1000s", "thousand", "thousands"});
            unclearScale = unclearScale ||
                           isAmong(part, {"m", "mm", "mn", "mb", "mmb", "mbbl", "mmbbl", "million",
                                          "millions", "bp", "bps", "h", "hour", "mw"});
        }
    }

    Header::Header(std::string_view text,
                   const std::vector<Column>& columns,
                   const ReadingRules& rules)
    : places(columns.size(), absent) {
        std::string fault;
        for (const char candidate : {',', ';', '\t', '|'}) {
            RecordReader reader(text, candidate);
            std::vector<Record> records;
            for (Record next; records.size() < maxTitleRecords && reader.next(next);) {
                if (fault.empty() && !next.fault.empty())
                    fault = " (line " + std::to_string(next.line) + ": " + next.fault + ")";
                records.push_back(next);
                if (Matcher match(unstacked(records), candidate, columns, rules);
                    match.header.found > found)
                    *this = std::move(match.header);
            }
        }
        firstFault = fault;
    }

    bool Header::isUsed(std::size_t place) const {
        return std::find(places.begin(), places.end(), place) != places.end();
    }

}
