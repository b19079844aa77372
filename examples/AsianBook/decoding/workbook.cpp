#include "workbook.hpp"
#include "package.hpp"
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/messages.hpp>
#include <algorithm>
#include <charconv>
#include <map>

namespace book {

    namespace {

        constexpr Size maxSheetRows = 1048576, maxSheetColumns = 16384;

        //! Zero if it is none.
        Size wholeNumber(std::string_view text) {
            Size number = 0;
            std::from_chars(text.data(), text.data() + text.size(), number);
            return number;
        }

        //! As in B7. Each counts from 1, and is zero if it is left out.
        struct Address {
            explicit Address(std::string_view text) {
                for (; !text.empty() && isLetter(text[0]); text.remove_prefix(1)) {
                    column = 26 * column + Size(text[0] & 0x1F);
                    QL_REQUIRE(column <= maxSheetColumns, unreadableWorkbook);
                }
                line = wholeNumber(text);
            }
            Size column = 0, line = 0;
        };

        bool strikesThrough(const Tag& tag) {
            return tag.name == "strike" && (tag["val"].empty() || tag.isTrue("val"));
        }

        //! Gathers a string, which is plain or a series of runs, and leaves out its pronunciation.
        struct RichText {
            void open(const Tag& tag) {
                isPhonetic = isPhonetic || tag.name == "rPh";
                cell.isStruck = cell.isStruck || strikesThrough(tag);
            }
            void close(std::string_view name, const std::string& text) {
                isPhonetic = isPhonetic && name != "rPh";
                if (name == "t" && !isPhonetic)
                    cell.text += text;
            }
            Sheet::Cell cell;
            bool isPhonetic = false;
        };

        enum class Format { Plain, Day, Month, Percentage };

        // The numbers are those that ECMA-376 reserves.
        Format formatOf(Size id, const std::string& code) {
            std::string symbols;
            char closing = 0;
            for (Size i = 0; i < code.size(); ++i) {
                if (closing != 0)
                    closing = code[i] == closing ? '\0' : closing;
                else if (code[i] == '"' || code[i] == '[')
                    closing = code[i] == '"' ? '"' : ']';
                else if (code[i] == '\\' || code[i] == '_')
                    ++i;
                else
                    symbols += code[i];
            }
            const auto has = [lower = word(symbols)](const char* symbol) {
                return lower.find(symbol) != std::string::npos;
            };
            if (id == 17 || (!has("d") && (has("mmm") || (has("m") && has("y")))))
                return Format::Month;
            if ((id >= 14 && id <= 16) || id == 22 || has("y") || has("d"))
                return Format::Day;
            return id == 9 || id == 10 || has("%") ? Format::Percentage : Format::Plain;
        }

        std::string shownAs(Format format, const Date& date) {
            if (format == Format::Month)
                return join(join(date.month()).substr(0, 3), ' ', date.year());
            return join(io::iso_date(date));
        }

        struct CellStyle {
            Format format = Format::Plain;
            bool isStruck = false;
        };

        std::vector<CellStyle> readStyles(Package& package, const std::string& part) {
            std::map<Size, std::string> codes;
            std::vector<bool> isStruck;
            std::vector<CellStyle> styles;
            // Other lists, such as that of conditional formats, have the same elements.
            std::string list;
            const auto open = [&](const Tag& tag) {
                if (isAmong(tag.name, {"numFmts", "fonts", "cellXfs"})) {
                    list = tag.name;
                } else if (list == "numFmts") {
                    codes[wholeNumber(tag["numFmtId"])] = tag["formatCode"];
                } else if (list == "fonts" && tag.name == "font") {
                    isStruck.push_back(false);
                } else if (list == "fonts" && !isStruck.empty() && strikesThrough(tag)) {
                    isStruck.back() = true;
                } else if (list == "cellXfs" && tag.name == "xf") {
                    const Size id = wholeNumber(tag["numFmtId"]), font = wholeNumber(tag["fontId"]);
                    styles.push_back(
                        {formatOf(id, codes[id]), font < isStruck.size() && isStruck[font]});
                }
            };
            package.read(part, open, [&](std::string_view name, const std::string&) {
                if (name == list)
                    list.clear();
            });
            return styles;
        }

        std::vector<Sheet::Cell> readStrings(Package& package, const std::string& part) {
            std::vector<Sheet::Cell> strings;
            RichText item;
            const auto close = [&](std::string_view name, const std::string& text) {
                item.close(name, text);
                if (name == "si") {
                    package.charge(sizeof(Sheet::Cell));
                    strings.push_back(std::exchange(item, {}).cell);
                }
            };
            package.read(
                part, [&](const Tag& tag) { item.open(tag); }, close);
            return strings;
        }

        //! What the sheets have in common.
        struct SharedParts {
            std::vector<Sheet::Cell> strings;
            std::vector<CellStyle> styles;
            Real firstDay = 0.0;
        };

        class SheetReader {
          public:
            SheetReader(Package& package, const SharedParts& shared, std::vector<Sheet::Row>& rows)
            : package_(package), shared_(shared), rows_(rows) {}

            void open(const Tag& tag) {
                if (tag.name == "c") {
                    const Size column = Address(tag["r"]).column, style = wholeNumber(tag["s"]);
                    column_ = column > 0 ? column : column_ + 1;
                    type_ = tag["t"];
                    style_ = style < shared_.styles.size() ? shared_.styles[style] : CellStyle();
                    value_.clear();
                    inline_ = {};
                    hasFormula_ = false;
                } else if (tag.name == "row") {
                    const Size line = wholeNumber(tag["r"]);
                    row_ = {line > 0 ? line : row_.line + 1,
                            tag.isTrue("hidden") || tag["ht"] == "0"};
                    column_ = 0;
                } else if (tag.name == "mergeCell") {
                    const std::string_view range = tag["ref"];
                    fillDown(Address(range), Address(range.substr(range.find(':') + 1)).line);
                } else {
                    hasFormula_ = hasFormula_ || tag.name == "f";
                    inline_.open(tag);
                }
            }

            void close(std::string_view name, const std::string& text) {
                if (name == "c") {
                    addCell();
                } else if (name == "v") {
                    value_ = text;
                } else if (name == "row" && !row_.cells.empty()) {
                    QL_REQUIRE(row_.line <= maxSheetRows &&
                                   (rows_.empty() || rows_.back().line < row_.line),
                               unreadableWorkbook);
                    rows_.push_back(std::exchange(row_, {row_.line}));
                } else {
                    inline_.close(name, text);
                }
            }

          private:
            Sheet::Cell number() const {
                if (style_.format == Format::Plain && value_.size() < 16)
                    return {0, value_, true};
                std::istringstream text(value_);
                Real stored = 0.0;
                if (!(text >> stored))
                    return {0, value_};
                if (style_.format == Format::Percentage)
                    return {0, storedNumber(100.0 * stored) + '%', true};
                const Real day = stored + shared_.firstDay;
                if (style_.format != Format::Plain && day >= 400.0 && day <= 100000.0)
                    return {0, shownAs(style_.format, Date(Date::serial_type(day)))};
                return {0, storedNumber(stored), true};
            }

            Sheet::Cell content() const {
                if (type_ == "inlineStr")
                    return inline_.cell;
                if (value_.empty())
                    return {0, hasFormula_ && type_ != "str" ? "a formula without its value" : ""};
                if (type_ == "s") {
                    QL_REQUIRE(wholeNumber(value_) < shared_.strings.size(), unreadableWorkbook);
                    return shared_.strings[wholeNumber(value_)];
                }
                if (type_ == "b")
                    return {0, isAmong(value_, {"1", "true"}) ? "TRUE" : "FALSE"};
                if (type_ == "d")
                    if (const std::optional<Date> date = dateOf(value_, Order::YearFirst, 2000))
                        return {0, shownAs(style_.format, *date)};
                return type_.empty() || type_ == "n" ? number() : Sheet::Cell{0, value_};
            }

            void addCell() {
                if (value_.empty() && inline_.cell.text.empty() && !hasFormula_)
                    return;
                Sheet::Cell cell = content();
                std::replace_if(
                    cell.text.begin(), cell.text.end(),
                    [](char c) { return c == '\n' || c == '\r'; }, ' ');
                cell.text = std::string(trimmed(cell.text));
                if (cell.text.empty())
                    return;
                QL_REQUIRE(column_ > 0 && column_ <= maxSheetColumns, unreadableWorkbook);
                cell.column = column_ - 1;
                cell.isStruck = cell.isStruck || style_.isStruck;
                package_.charge(cell.text.size());
                row_.cells.push_back(std::move(cell));
            }

            // Not sideways, or a title would stand over every column.
            void fillDown(const Address& top, Size lastLine) {
                auto row =
                    std::partition_point(rows_.begin(), rows_.end(), [&](const Sheet::Row& own) {
                        return own.line < top.line;
                    });
                if (row == rows_.end() || row->line != top.line)
                    return;
                const auto first =
                    std::find_if(row->cells.begin(), row->cells.end(), [&](const Sheet::Cell& own) {
                        return own.column + 1 == top.column;
                    });
                if (first == row->cells.end())
                    return;
                for (++row; row != rows_.end() && row->line <= lastLine; ++row) {
                    package_.charge(sizeof(Sheet::Cell) + first->text.size());
                    row->cells.push_back(*first);
                }
            }

            Package& package_;
            const SharedParts& shared_;
            std::vector<Sheet::Row>& rows_;
            Sheet::Row row_;
            // Of the cell that is open.
            Size column_ = 0;
            std::string type_, value_;
            CellStyle style_;
            RichText inline_;
            bool hasFormula_ = false;
        };

        std::string linkedPart(const std::vector<Package::Link>& links,
                               std::string Package::Link::*key,
                               std::string_view value,
                               const std::string& usual = "") {
            const auto link = std::find_if(links.begin(), links.end(),
                                           [&](const auto& own) { return own.*key == value; });
            return link == links.end() ? usual : link->part;
        }

    }

    std::vector<Sheet> readWorkbook(const std::string& bytes) {
        using Link = Package::Link;
        Package package(bytes);
        const std::string main =
            linkedPart(package.links(""), &Link::type, "officeDocument", "xl/workbook.xml");
        const std::vector<Link> links = package.links(main);
        SharedParts shared = {
            readStrings(package,
                        linkedPart(links, &Link::type, "sharedStrings", "xl/sharedStrings.xml")),
            readStyles(package, linkedPart(links, &Link::type, "styles", "xl/styles.xml"))};
        std::vector<Sheet> sheets;
        std::vector<std::string> parts;
        package.read(main, [&](const Tag& tag) {
            if (tag.name == "workbookPr" && tag.isTrue("date1904"))
                shared.firstDay = 1462.0;
            if (tag.name == "sheet") {
                sheets.push_back(
                    {std::string(tag["name"]), !isAmong(tag["state"], {"", "visible"})});
                parts.push_back(linkedPart(links, &Link::id, tag["id"]));
            }
        });
        QL_REQUIRE(!sheets.empty(), unreadableWorkbook);
        for (Size s = 0; s < sheets.size(); ++s) {
            SheetReader reader(package, shared, sheets[s].rows);
            package.read(
                parts[s], [&](const Tag& tag) { reader.open(tag); },
                [&](std::string_view name, const std::string& text) { reader.close(name, text); });
        }
        return sheets;
    }

}
