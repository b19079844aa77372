#include "table.hpp"
#include "textfile.hpp"
#include <algorithm>

namespace book {

    namespace {

        constexpr std::size_t absent = std::string::npos, maxTitleRecords = 100;
        // Above this, a vol with no percent sign may well be a percentage.
        constexpr Volatility largestPlainVol = 3.0;

        // The letters and digits of a name, in lower case, without a unit in brackets.
        std::string key(const std::string& name) {
            std::string result;
            for (const char c : name.substr(0, name.find_first_of("([", 1)))
                if (std::isalnum(static_cast<unsigned char>(c)) != 0)
                    result += char(std::tolower(static_cast<unsigned char>(c)));
            return result;
        }

    }

    Table::Table(std::string path,
                 std::vector<Column> columns,
                 ReadingRules rules,
                 const Table* sibling)
    : path_(std::move(path)), text_(readText(path_, rules.encoding)), columns_(std::move(columns)),
      rules_(std::move(rules)) {
        findHeader();
        gatherEvidence(sibling);
        start();
    }

    // Sets the places of the columns, and returns how many of the required ones are there.
    std::size_t Table::match(const Record& header) {
        std::vector<std::string> keys(header.cells.size());
        std::transform(header.cells.begin(), header.cells.end(), keys.begin(), key);
        places_.assign(columns_.size(), absent);
        std::size_t found = 0;
        for (std::size_t c = 0; c < columns_.size(); ++c) {
            for (auto name = columns_[c].names.begin();
                 name != columns_[c].names.end() && places_[c] == absent; ++name)
                if (const auto place = std::find(keys.begin(), keys.end(), key(*name));
                    place != keys.end())
                    places_[c] = std::size_t(place - keys.begin());
            found += columns_[c].required && places_[c] != absent ? 1 : 0;
        }
        return found;
    }

    void Table::findHeader() {
        std::size_t most = 0;
        std::string firstFault;
        for (const char delimiter : {',', ';', '\t', '|'}) {
            RecordReader reader(text_, delimiter);
            Record record;
            for (std::size_t n = 0; n < maxTitleRecords && reader.next(record); ++n) {
                if (firstFault.empty() && !record.fault.empty())
                    firstFault =
                        " (line " + std::to_string(record.line) + ": " + record.fault + ")";
                if (const std::size_t found = match(record); found > most) {
                    most = found;
                    header_ = record;
                    delimiter_ = delimiter;
                }
            }
        }
        match(header_);
        std::string missing;
        for (std::size_t c = 0; c < columns_.size(); ++c) {
            if (places_[c] == absent) {
                missing += columns_[c].required ?
                               (missing.empty() ? "" : ", ") + columns_[c].names[0] :
                               "";
                continue;
            }
            const std::string name = key(header_.cells[places_[c]]);
            QL_REQUIRE(std::count_if(header_.cells.begin(), header_.cells.end(),
                                     [&](const std::string& cell) { return key(cell) == name; }) ==
                           1,
                       path_ << ":" << header_.line << ": the column " << columns_[c].names[0]
                             << " is there twice");
        }
        QL_REQUIRE(most > 0,
                   path_ << ": there is no header with the columns " << missing << firstFault);
        QL_REQUIRE(missing.empty(),
                   path_ << ":" << header_.line << ": the header lacks the column " << missing);
    }

    void Table::start() {
        reader_ = std::make_unique<RecordReader>(text_, delimiter_);
        while (reader_->next(row_) && row_.line < header_.line) {
        }
    }

    void Table::gatherEvidence(const Table* sibling) {
        for (start(); next(); ++rowCount_) {
            for (std::size_t c = 0; c < columns_.size(); ++c) {
                if (columns_[c].type == Column::Numeric)
                    provenMark_ = combine(provenMark_, markOf(cell(c)));
                else if (columns_[c].type == Column::Dated)
                    order_ = combine(order_, orderOf(cell(c)));
            }
        }
        if (!rules_.dateOrder.empty())
            order_ = orderNamed(rules_.dateOrder);
        mark_ = provenMark_;
        // The flag is for all files, so it does not overrule one that proves its mark.
        if (!rules_.decimal.empty() && mark_ != Mark::Point && mark_ != Mark::Comma)
            mark_ = rules_.decimal == "point" ? Mark::Point : Mark::Comma;
        else if (mark_ == Mark::Unknown && sibling != nullptr && sibling->delimiter_ == delimiter_)
            mark_ = sibling->provenMark_;
        // Those who write decimal commas do not put commas between cells.
        if (mark_ == Mark::Unknown && delimiter_ == ',')
            mark_ = Mark::Point;
    }

    bool Table::next() {
        while (reader_->next(row_)) {
            const auto filled =
                std::count_if(row_.cells.begin(), row_.cells.end(),
                              [](const std::string& cell) { return !cell.empty(); });
            const bool comment = filled == 1 && row_.cells[0].substr(0, 1) == "#";
            if (!comment && row_.cells != header_.cells)
                return true;
        }
        return false;
    }

    void Table::checkRow() const {
        QL_REQUIRE(row_.fault.empty(), row_.fault);
        checkSplitNumbers();
        std::size_t named = header_.cells.size();
        // A number with an unquoted comma pushes the last cell past the header's.
        while (delimiter_ == ',' && header_.cells[named - 1].empty())
            --named;
        for (std::size_t i = named; i < row_.cells.size(); ++i)
            QL_REQUIRE(row_.cells[i].empty(), "the cell "
                                                  << quoted(row_.cells[i])
                                                  << " has no column in the header: a value with "
                                                     "the delimiter in it needs quotes");
    }

    // An unquoted 10,000 can also push its zeros into an unused column, and an empty cell off the
    // end.
    void Table::checkSplitNumbers() const {
        const auto digits = [](const std::string& text) {
            return std::min(text.find_first_not_of("0123456789"), text.size());
        };
        for (std::size_t c = 0;
             c < columns_.size() && delimiter_ == ',' && row_.cells.size() > header_.cells.size();
             ++c) {
            if (columns_[c].type != Column::Numeric || !has(c) ||
                cell(c).find('.') != std::string::npos)
                continue;
            const bool nextIsUsed =
                std::find(places_.begin(), places_.end(), places_[c] + 1) != places_.end();
            const std::string& next = row_.cells[places_[c] + 1];
            QL_REQUIRE(nextIsUsed || digits(next) != 3 || (next.size() > 3 && next[3] != '.'),
                       columns_[c].names[0]
                           << " " << quoted(cell(c) + "," + next)
                           << " seems split in two: a number with a comma in it needs quotes");
        }
    }

    const std::string& Table::cell(std::size_t column) const {
        static const std::string empty;
        return places_[column] < row_.cells.size() ? row_.cells[places_[column]] : empty;
    }

    const std::string& Table::text(std::size_t column) const {
        QL_REQUIRE(has(column), "the " << columns_[column].names[0] << " is empty");
        return cell(column);
    }

    template <class Function>
    auto Table::read(std::size_t column, const Function& function) const {
        const std::string& value = text(column);
        return naming(columns_[column].names[0], [&] { return function(value); });
    }

    std::size_t Table::choice(std::size_t column,
                              const std::vector<std::vector<std::string>>& choices) const {
        return read(column, [&](const std::string& value) {
            const std::string name = key(value);
            std::string known;
            for (std::size_t i = 0; i < choices.size(); ++i) {
                if (std::find(choices[i].begin(), choices[i].end(), name) != choices[i].end())
                    return i;
                known += (i == 0 ? "" : " or ") + choices[i][0];
            }
            QL_FAIL(quoted(value) << " must be " << known);
        });
    }

    Real Table::number(std::size_t column) const {
        return read(column,
                    [this](const std::string& value) { return parseNumber(value, mark_).value; });
    }

    Natural Table::count(std::size_t column) const {
        const Real value = number(column);
        QL_REQUIRE(value >= 0.0 && value <= 1e6 && value == std::floor(value),
                   columns_[column].names[0] << " " << quoted(cell(column))
                                             << " must be a small whole number");
        return Natural(value);
    }

    Volatility Table::volatility(std::size_t column, bool inPriceUnits) const {
        const bool percent = rules_.volUnit.empty() ?
                                 header_.cells[places_[column]].find('%') != std::string::npos :
                                 rules_.volUnit == "percent";
        return read(column, [&](const std::string& value) {
            const Number vol = parseNumber(value, mark_, !inPriceUnits, percent && !inPriceUnits);
            QL_REQUIRE(vol.value >= 0.0, quoted(value) << " must not be negative");
            QL_REQUIRE(inPriceUnits || vol.isPercentage || !rules_.volUnit.empty() ||
                           vol.value <= largestPlainVol,
                       quoted(value)
                           << " is ambiguous: give --vol-unit percent for " << vol.value
                           << "%, or --vol-unit fraction for " << 100.0 * vol.value << "%");
            return vol.value;
        });
    }

    Date Table::date(std::size_t column) const {
        return read(column, [this](const std::string& value) {
            return parseDate(value, order_, rules_.year);
        });
    }

}
