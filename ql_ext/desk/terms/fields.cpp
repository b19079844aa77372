#include <ql_ext/desk/terms/fields.hpp>
#include <algorithm>
#include <array>

namespace QuantLibExt::Desk {

    namespace {

        // Also the no-break, thin, narrow and zero-width spaces, and a stray byte-order mark.
        constexpr std::array<std::string_view, 8> spaces = {" ",      "\t",     "\n",     "\u00A0",
                                                            "\u2009", "\u202F", "\u200B", "\uFEFF"};

        bool isVisibleAscii(char c) {
            return c > ' ' && c < 0x7F;
        }

        Size trailingSpace(std::string_view text) {
            if (text.empty() || isVisibleAscii(text.back()))
                return 0;
            for (const std::string_view space : spaces)
                if (text.size() >= space.size() && text.substr(text.size() - space.size()) == space)
                    return space.size();
            return 0;
        }

    }

    Size leadingSpace(std::string_view text) {
        if (text.empty() || isVisibleAscii(text.front()))
            return 0;
        for (const std::string_view space : spaces)
            if (text.substr(0, space.size()) == space)
                return space.size();
        return 0;
    }

    std::string_view trimmed(std::string_view text) {
        while (const Size space = leadingSpace(text))
            text.remove_prefix(space);
        while (const Size space = trailingSpace(text))
            text.remove_suffix(space);
        return text;
    }

    std::string word(std::string_view text) {
        std::string result;
        for (Size i = 0; i < text.size(); ++i) {
            const char c = text[i];
            const bool joins = c == '-' && i > 0 && i + 1 < text.size();
            if (const Size space = leadingSpace(text.substr(i)); space > 0)
                i += space - 1;
            else if (!joins && c != '_' && c != '.' && c != '\'')
                result += isLetter(c) ? char(c | 0x20) : c;
        }
        return result;
    }

    std::vector<std::string> words(std::string_view text) {
        std::vector<std::string> result;
        bool within = false;
        for (const char c : text) {
            const bool starts = !within;
            within = isLetter(c) || isDigit(c);
            if (within)
                (starts ? result.emplace_back() : result.back()) += char(c | 0x20);
        }
        return result;
    }

    bool isAmong(std::string_view text, std::initializer_list<std::string_view> list) {
        return std::find(list.begin(), list.end(), text) != list.end();
    }

    bool isSpreadsheetError(std::string_view text) {
        if (text.size() < 3 || text[0] != '#')
            return false;
        const std::string_view name = text.substr(0, text.find(' '));
        if (isAmong(name, {"#N/A", "#N/B", "#N/D", "#NV", "#NA", "#GETTING_DATA"}))
            return true;
        // In any language, the others are capitals with a mark at the end.
        return name.size() > 3 && (name.back() == '!' || name.back() == '?') &&
               std::none_of(name.begin(), name.end(), [](char c) { return c >= 'a' && c <= 'z'; });
    }

    bool isMissing(std::string_view text) {
        return text.empty() ||
               (!isDigit(text.back()) &&
                isAmong(word(text), {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "#n/a",
                                     "#n/an/a", "null", "nan", "nd", "none"}));
    }

    std::string inQuotes(const std::string& text) {
        Size size = std::min<Size>(text.size(), 60);
        // Never cut inside a UTF-8 character.
        while (size > 0 && size < text.size() &&
               (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U)
            --size;
        std::string shown = text.substr(0, size);
        std::replace_if(
            shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
        return "\"" + shown + (size < text.size() ? "...\"" : "\"");
    }

}
