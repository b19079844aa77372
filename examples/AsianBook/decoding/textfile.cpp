#include "textfile.hpp"
#include "../limits.hpp"
#include "records.hpp"
#include <ql_ext/desk/terms/fields.hpp>
#include <ql/errors.hpp>
#include <boost/locale/utf.hpp>
#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iconv.h>

namespace book {

    namespace {

        using namespace std::string_view_literals;

        bool startsWith(const std::string& text, std::string_view start) {
            return text.compare(0, start.size(), start) == 0;
        }

        bool isUtf8(const std::string& bytes) {
            namespace utf = boost::locale::utf;
            for (auto p = bytes.begin(); p != bytes.end();)
                if (utf::utf_traits<char>::decode(p, bytes.end()) >= utf::incomplete)
                    return false;
            return true;
        }

        // Removes the byte-order mark, if there is one.
        std::string detectEncoding(std::string& bytes, const std::string& declared) {
            const std::array<std::pair<std::string_view, const char*>, 5> marks = {
                {{"\xEF\xBB\xBF"sv, "UTF-8"},
                 {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                 {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                 {"\xFF\xFE"sv, "UTF-16LE"},
                 {"\xFE\xFF"sv, "UTF-16BE"}}};
            for (const auto& [mark, name] : marks) {
                if (startsWith(bytes, mark)) {
                    bytes.erase(0, mark.size());
                    return name;
                }
            }
            if (!declared.empty())
                return declared;
            // In UTF-16, every other byte of a table of numbers is zero.
            const std::size_t sample = std::min<std::size_t>(bytes.size(), 4096);
            std::array<std::size_t, 2> zeros{};
            for (std::size_t i = 0; i < sample; ++i)
                zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
            if (4 * std::max(zeros[0], zeros[1]) > sample &&
                16 * std::min(zeros[0], zeros[1]) < sample)
                return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
            return isUtf8(bytes) ? "UTF-8" : "windows-1252";
        }

        // People write latin-1, utf_16_le, windows1252 or x-mac-roman, which iconv spells
        // otherwise.
        iconv_t converterFrom(const std::string& encoding) {
            const std::string bare = word(encoding),
                              number = bare.substr(bare.find_last_not_of("0123456789") + 1);
            std::string hyphenated = encoding;
            std::replace(hyphenated.begin(), hyphenated.end(), '_', '-');
            std::vector<std::string> spellings = {encoding, hyphenated, bare};
            if (number.size() > 2)
                spellings.push_back("CP" + number);
            if (isAmong(bare, {"macroman", "xmacroman"}))
                spellings.emplace_back("MACINTOSH");
            if (bare == "shiftjis")
                spellings.emplace_back("SJIS");
            for (const std::string& spelling : spellings) {
                // An empty name would be that of the locale.
                if (spelling.empty())
                    continue;
                if (iconv_t converter = iconv_open("UTF-8", spelling.c_str());
                    reinterpret_cast<std::intptr_t>(converter) != -1)
                    return converter;
            }
            QL_FAIL("--encoding " << encoding << " is not a known encoding");
        }

        std::string
        toUtf8(const std::string& path, std::string bytes, const std::string& encoding) {
            const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(
                converterFrom(encoding), iconv_close);
            std::string text;
            std::array<char, 4096> piece{};
            char* next = bytes.data();
            // A last call without input gives a letter that was waiting for an accent.
            for (std::size_t left = bytes.size(), before = 1; before > 0;) {
                before = left;
                char* end = piece.data();
                std::size_t room = piece.size();
                const std::size_t status =
                    iconv(converter.get(), left > 0 ? &next : nullptr, &left, &end, &room);
                QL_REQUIRE(status != std::size_t(-1) || errno == E2BIG,
                           path << ": this is not " << encoding
                                << " text: name its encoding with --encoding");
                text.append(piece.data(), end);
            }
            return text;
        }

        void unifyLineEndings(std::string& text) {
            std::size_t size = 0;
            for (std::size_t i = 0; i < text.size(); ++i) {
                if (text[i] != '\r')
                    text[size++] = text[i];
                else if (i + 1 == text.size() || text[i + 1] != '\n')
                    text[size++] = '\n';
            }
            text.resize(size);
            // DOS ends a file with Ctrl-Z, and some programs pad it with zeros.
            text.erase(text.find_last_not_of("\x1A\0"sv) + 1);
        }

        Table::View splitAt(std::shared_ptr<const std::string> text, char delimiter) {
            const auto open = [text = std::move(text), delimiter]() -> Table::Rows {
                return [text, reader = std::make_shared<RecordReader>(*text, delimiter)](
                           Record& row) { return reader->next(row); };
            };
            return {open, "", delimiter};
        }

    }

    std::string readBytes(const std::string& path) {
        std::error_code ignored;
        QL_REQUIRE(!std::filesystem::is_directory(path, ignored),
                   path << ": this is a folder, not a file");
        std::ifstream file(path, std::ios::binary);
        QL_REQUIRE(file, path << ": " << std::strerror(errno));
        // A pipe has no size, so what arrives is counted as well.
        const std::uintmax_t size = std::filesystem::is_regular_file(path, ignored) ?
                                        std::filesystem::file_size(path, ignored) :
                                        0;
        std::string bytes;
        std::array<char, 65536> buffer{};
        while (size <= maxFileBytes && bytes.size() <= maxFileBytes &&
               file.read(buffer.data(), buffer.size()).gcount() > 0)
            bytes.append(buffer.data(), std::size_t(file.gcount()));
        QL_REQUIRE(!file.bad(), path << ": the file cannot be read");
        QL_REQUIRE(size <= maxFileBytes && bytes.size() <= maxFileBytes,
                   path << ": the file is larger than the limit of " << maxFileBytes / 1000000
                        << " MB");
        return bytes;
    }

    Table textTable(const std::string& path,
                    std::string text,
                    const std::string& encoding,
                    Messages& messages) {
        QL_REQUIRE(!startsWith(text, "\x1F\x8B"),
                   path << ": this is an archive: unpack it, or save it as CSV or .xlsx");
        const std::string name = detectEncoding(text, encoding);
        if (name == "windows-1252" && encoding.empty())
            messages.note(path, "not UTF-8, so read as Windows-1252; --encoding names another");
        const auto isBeyondAscii = [](unsigned char c) { return c > 127; };
        if (name == encoding && word(name) != "utf8" &&
            std::any_of(text.begin(), text.end(), isBeyondAscii) && isUtf8(text))
            messages.note(path, "it looks like UTF-8, but is read as " + name + " by --encoding");
        if (name != "UTF-8" || !isUtf8(text))
            text = toUtf8(path, std::move(text), name);
        unifyLineEndings(text);
        QL_REQUIRE(text.find('\0') == std::string::npos,
                   path << ": this is not text, or its encoding must be named with --encoding");
        Table table = {path, {}};
        const auto shared = std::make_shared<const std::string>(std::move(text));
        for (const char delimiter : {',', ';', '\t', '|'})
            table.views.push_back(splitAt(shared, delimiter));
        return table;
    }

}
