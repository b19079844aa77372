#include "workbook.hpp"
#include "../limits.hpp"
#include <ql_ext/desk/terms/messages.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <pugixml.hpp>
#include <zip.h>
#include <array>
#include <iomanip>
#include <map>
#include <memory>

namespace book {

    using namespace QuantLibExt;
    using namespace QuantLibExt::Desk;

    namespace {

        constexpr const char* unreadable =
            "this is not an .xlsx workbook that can be read: save it as CSV";

        // Some programs give every element a prefix.
        std::string_view localName(std::string_view name) {
            return name.substr(name.find(':') + 1);
        }

        std::vector<pugi::xml_node> children(const pugi::xml_node& node, std::string_view name) {
            std::vector<pugi::xml_node> found;
            for (const pugi::xml_node& child : node.children())
                if (localName(child.name()) == name)
                    found.push_back(child);
            return found;
        }

        pugi::xml_node child(const pugi::xml_node& node, std::string_view name) {
            return node.find_child(
                [name](const pugi::xml_node& own) { return localName(own.name()) == name; });
        }

        // A string is plain, or a series of runs.
        std::string textOf(const pugi::xml_node& item) {
            std::string text = child(item, "t").child_value();
            for (const pugi::xml_node& run : children(item, "r"))
                text += child(run, "t").child_value();
            return text;
        }

        enum class Format { Plain, Dated, Percentage };

        // The numbers are those that ECMA-376 reserves.
        Format formatOf(int id, const std::string& code) {
            std::string symbols;
            char closing = 0;
            for (std::size_t i = 0; i < code.size(); ++i) {
                if (closing != 0)
                    closing = code[i] == closing ? '\0' : closing;
                else if (code[i] == '"' || code[i] == '[')
                    closing = code[i] == '"' ? '"' : ']';
                else if (code[i] == '\\' || code[i] == '_')
                    ++i;
                else
                    symbols += code[i];
            }
            if ((id >= 14 && id <= 17) || id == 22 ||
                symbols.find_first_of("ydYD") != std::string::npos)
                return Format::Dated;
            return id == 9 || id == 10 || symbols.find('%') != std::string::npos ?
                       Format::Percentage :
                       Format::Plain;
        }

        class Workbook {
          public:
            explicit Workbook(const std::string& bytes) {
                zip_source_t* source =
                    zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
                archive_.reset(source == nullptr ?
                                   nullptr :
                                   zip_open_from_source(source, ZIP_RDONLY, nullptr));
                if (!archive_)
                    zip_source_free(source);
                QL_REQUIRE(archive_, unreadable);
            }

            std::vector<Sheet> sheets() {
                pugi::xml_document book, links, content;
                const pugi::xml_node root = load("xl/workbook.xml", book);
                QL_REQUIRE(root, unreadable);
                firstDay_ = child(root, "workbookPr").attribute("date1904").as_bool() ? 1462 : 0;
                for (const pugi::xml_node& item :
                     children(load("xl/sharedStrings.xml", content), "si"))
                    strings_.push_back(textOf(item));
                readFormats(load("xl/styles.xml", content));
                std::map<std::string, std::string> targets;
                for (const pugi::xml_node& link :
                     load("xl/_rels/workbook.xml.rels", links).children()) {
                    const std::string target = link.attribute("Target").value();
                    targets[link.attribute("Id").value()] =
                        target.rfind('/', 0) == 0 ? target.substr(1) : "xl/" + target;
                }
                std::vector<Sheet> result;
                for (const pugi::xml_node& sheet : children(child(root, "sheets"), "sheet")) {
                    const pugi::xml_attribute id =
                        sheet.find_attribute([](const pugi::xml_attribute& own) {
                            return localName(own.name()) == "id";
                        });
                    if (isAmong(sheet.attribute("state").value(), {"", "visible"}))
                        result.push_back(
                            {sheet.attribute("name").value(),
                             rows(child(load(targets[id.value()], content), "sheetData"))});
                }
                QL_REQUIRE(!result.empty(), unreadable);
                return result;
            }

          private:
            //! Null if the workbook has no such part.
            pugi::xml_node load(const std::string& name, pugi::xml_document& document) {
                const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
                    zip_fopen(archive_.get(), name.c_str(), ZIP_FL_NOCASE), zip_fclose);
                if (!file) {
                    QL_REQUIRE(zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE) < 0,
                               unreadable);
                    return {};
                }
                std::string xml;
                std::array<char, 65536> buffer{};
                for (zip_int64_t count = 0;
                     (count = zip_fread(file.get(), buffer.data(), buffer.size())) != 0;) {
                    QL_REQUIRE(count > 0, unreadable);
                    charge(std::size_t(count));
                    xml.append(buffer.data(), std::size_t(count));
                }
                QL_REQUIRE(document.load_buffer(xml.data(), xml.size(),
                                                pugi::parse_default | pugi::parse_ws_pcdata_single),
                           unreadable);
                return document.document_element();
            }

            void charge(std::size_t bytes) {
                unpacked_ += bytes;
                QL_REQUIRE(unpacked_ <= 4 * maxFileBytes,
                           "unpacked, the workbook is larger than the limit of "
                               << 4 * maxFileBytes / 1000000 << " MB: save it as CSV");
            }

            void readFormats(const pugi::xml_node& styles) {
                std::map<int, std::string> codes;
                for (const pugi::xml_node& format : children(child(styles, "numFmts"), "numFmt"))
                    codes[format.attribute("numFmtId").as_int()] =
                        format.attribute("formatCode").value();
                for (const pugi::xml_node& style : children(child(styles, "cellXfs"), "xf")) {
                    const int id = style.attribute("numFmtId").as_int();
                    formats_.push_back(formatOf(id, codes[id]));
                }
            }

            std::string valueOf(const pugi::xml_node& cell) const {
                const std::string_view type = cell.attribute("t").value();
                const pugi::xml_text value = child(cell, "v").text();
                if (type == "inlineStr")
                    return textOf(child(cell, "is"));
                if (type == "s") {
                    QL_REQUIRE(value.as_uint() < strings_.size(), unreadable);
                    return strings_[value.as_uint()];
                }
                if (*value.get() == '\0')
                    return !child(cell, "f").empty() && type != "str" ?
                               "a formula without its value" :
                               "";
                if (type == "b")
                    return value.as_bool() ? "TRUE" : "FALSE";
                if (!isAmong(type, {"", "n"}))
                    return value.get();
                const std::size_t style = cell.attribute("s").as_uint();
                const Format format = style < formats_.size() ? formats_[style] : Format::Plain;
                const Real number = value.as_double(), day = number + firstDay_;
                if (format == Format::Dated && day >= 400.0 && day <= 100000.0)
                    return join(io::iso_date(Date(Date::serial_type(day))));
                // A spreadsheet keeps fifteen digits.
                return format == Format::Percentage ?
                           join(std::setprecision(15), 100.0 * number, '%') :
                           join(std::setprecision(15), number);
            }

            std::string rows(const pugi::xml_node& data) {
                std::string text;
                std::size_t line = 1;
                for (const pugi::xml_node& row : children(data, "row")) {
                    const std::size_t before = text.size(), number = row.attribute("r").as_uint();
                    QL_REQUIRE(number <= 1048576, unreadable);
                    for (; line < number; ++line)
                        text += '\n';
                    std::size_t column = 1;
                    for (const pugi::xml_node& cell : children(row, "c")) {
                        std::size_t own = 0;
                        for (const char* c = cell.attribute("r").value();
                             isLetter(*c) && own < 1000; ++c)
                            own = 26 * own + std::size_t(*c & 0x1F);
                        for (; column < own; ++column)
                            text += ',';
                        text += '"';
                        for (const char c : valueOf(cell))
                            text.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
                        text += "\",";
                        ++column;
                        QL_REQUIRE(text.size() - before <= maxFileBytes, unreadable);
                    }
                    text += '\n';
                    ++line;
                    charge(text.size() - before);
                }
                return text;
            }

            std::unique_ptr<zip_t, void (*)(zip_t*)> archive_ = {nullptr, zip_discard};
            std::vector<std::string> strings_;
            std::vector<Format> formats_;
            int firstDay_ = 0;
            std::size_t unpacked_ = 0;
        };

    }

    std::vector<Sheet> readWorkbook(const std::string& bytes) {
        return Workbook(bytes).sheets();
    }

}
