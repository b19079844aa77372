#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/units.hpp>
#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <locale>
#include <sstream>

namespace QuantLibExt::Desk {

    namespace {

        // A number taken apart. In its digits, a space stands for any mark that can only group.
        struct Spelling {
            std::string digits;
            int exponent = 0;
            bool negative = false, percentage = false;
        };

        bool isMark(char c) {
            return c == '.' || c == ',';
        }

        bool isPlain(std::string_view text) {
            return std::all_of(text.begin(), text.end(),
                               [](char c) { return isDigit(c) || c == '.'; });
        }

        bool strip(std::string_view& text,
                   std::initializer_list<std::string_view> affixes,
                   bool front,
                   bool back) {
            for (const std::string_view affix : affixes) {
                if (front && text.substr(0, affix.size()) == affix) {
                    text = trimmed(text.substr(affix.size()));
                    return true;
                }
                if (back && text.size() >= affix.size() &&
                    text.substr(text.size() - affix.size()) == affix) {
                    text = trimmed(text.substr(0, text.size() - affix.size()));
                    return true;
                }
            }
            return false;
        }

        std::string_view stripSignsAndUnits(std::string_view text, Spelling& number) {
            const auto currency = [&text] {
                return strip(text, {"$", "\u20AC", "\u00A3", "\u00A5"}, true, true);
            };
            // A spreadsheet marks a number that it holds as text with an apostrophe.
            strip(text, {"'"}, true, false);
            const bool priced = currency();
            if (text.size() > 2 && text.front() == '(' && text.back() == ')') {
                number.negative = true;
                text = trimmed(text.substr(1, text.size() - 2));
            } else if (!strip(text, {"+"}, true, false)) {
                number.negative = strip(text, {"-", "\u2212", "\u2013"}, true, true);
            }
            if (!priced && !currency())
                number.percentage = strip(text, {"%"}, false, true);
            return text;
        }

        std::optional<Spelling> spell(std::string_view text) {
            Spelling number;
            if (!text.empty() && !(isDigit(text.front()) && isDigit(text.back())))
                text = stripSignsAndUnits(text, number);
            if (const Size e = text.find_first_of("eE"); e != std::string_view::npos) {
                const std::string_view power =
                    text.substr(e + (text.substr(e + 1, 1) == "+" ? 2 : 1));
                const auto [end, error] =
                    std::from_chars(power.data(), power.data() + power.size(), number.exponent);
                if (error != std::errc() || end != power.data() + power.size() ||
                    number.exponent > 9999 || number.exponent < -9999)
                    return {};
                text = text.substr(0, e);
            }
            while (!text.empty()) {
                if (isDigit(text.front()) || isMark(text.front())) {
                    number.digits += text.front();
                    text.remove_prefix(1);
                } else if (strip(text, {" ", "'", "\u2019", "\u00A0", "\u2009", "\u202F"}, true,
                                 false)) {
                    number.digits += ' ';
                } else {
                    return {};
                }
            }
            return number;
        }

        // Not every standard library has from_chars for a double.
        std::optional<Real> valueOf(std::string_view plain) {
            Real value = 0.0;
#ifdef __cpp_lib_to_chars
            const char* end = plain.data() + plain.size();
            // NOLINTNEXTLINE(bugprone-suspicious-stringview-data-usage): it is given its end
            const auto [last, error] = std::from_chars(plain.data(), end, value);
            return error == std::errc() && last == end ? std::optional(value) : std::nullopt;
#else
            std::istringstream text{std::string(plain)};
            text.imbue(std::locale::classic());
            return text >> value && text.eof() ? std::optional(value) : std::nullopt;
#endif
        }

        // The digits without grouping, if they make a number with this decimal mark.
        std::optional<std::string> plainDigits(const std::string& digits, char decimal) {
            const Size point = std::min(digits.find(decimal), digits.size());
            std::string plain;
            Size group = 0, groups = 0;
            for (Size i = 0; i < point; ++i) {
                if (isDigit(digits[i])) {
                    plain += digits[i];
                    ++group;
                    continue;
                }
                // Indian grouping has pairs before the last three digits.
                if (group == 0 || group > 3 || (groups > 0 && group < 2) || digits.front() == '0')
                    return {};
                ++groups;
                group = 0;
            }
            const std::string fraction = digits.substr(std::min(point + 1, digits.size()));
            if ((groups > 0 && group != 3) ||
                !std::all_of(fraction.begin(), fraction.end(), isDigit) ||
                (plain.empty() && fraction.empty()))
                return {};
            return fraction.empty() ? plain : plain + "." + fraction;
        }

    }

    std::string plainPrice(std::string_view text) {
        // Ask, bid, settled, and a footnote.
        if (text.size() > 1 && isDigit(text[text.size() - 2]))
            strip(text, {"A", "B", "s", "S", "*"}, false, true);
        const Size size = text.size();
        if (size < 3 || (text[size - 2] != '\'' && text[size - 2] != '-') || text.back() < '0' ||
            text.back() > '7' || !std::all_of(text.begin(), text.end() - 2, [](char c) {
                return isDigit(c) || c == ',';
            }))
            return std::string(text);
        // Four decimals leave no doubt of the mark.
        return std::string(text.substr(0, size - 2)) + "." +
               std::to_string(10000 + 1250 * (text.back() - '0')).substr(1);
    }

    std::optional<PriceWithUnit> splitUnit(std::string_view text) {
        if (isPlain(text))
            return {};
        const Size digit = Size(std::find_if(text.begin(), text.end(), isDigit) - text.begin());
        const Size after = std::min(text.find_first_not_of("0123456789.,' )", digit), text.size());
        if (digit == text.size() || spell(plainPrice(text)))
            return {};
        // A sign may stand on either side of a currency.
        PriceWithUnit price;
        std::string_view before = text.substr(0, digit);
        while (!before.empty()) {
            if (strip(before, {"-", "\u2212", "\u2013"}, true, false)) {
                price.number += '-';
            } else {
                const bool isOfNumber =
                    std::string_view("+(.,").find(before[0]) != std::string_view::npos;
                (isOfNumber ? price.number : price.unit) += before[0];
                before.remove_prefix(1);
            }
        }
        price.number += trimmed(text.substr(digit, after - digit));
        const std::string_view suffix = trimmed(text.substr(after));
        // C$70 is in dollars, and 70C and 70P are a call and a put.
        if (std::count_if(price.unit.begin(), price.unit.end(), isLetter) == 1 ||
            isAmong(suffix, {"C", "P"}))
            return {};
        price.unit =
            std::string(trimmed(std::string(trimmed(price.unit)) + " " + std::string(suffix)));
        const std::vector<std::string> parts = words(price.unit);
        if (std::count(parts.begin(), parts.end(), "p") > 0)
            price.unit = "GBP " + price.unit;
        const Unit unit(price.unit);
        const bool isPer = text.find('/') != std::string_view::npos ||
                           std::count(parts.begin(), parts.end(), "per") > 0;
        const bool isOther = unit.hasOtherWord || unit.percent || unit.lots || unit.daily ||
                             unit.monthly || unit.thousands || unit.unclearScale;
        const bool isOfAPrice =
            unit.cents || !unit.currency.empty() || (isPer && !unit.measure.empty());
        if (isOther || !isOfAPrice)
            return {};
        return price;
    }

    Mark markOf(std::string_view text) {
        if (std::none_of(text.begin(), text.end(), isMark))
            return Mark::Unknown;
        const std::optional<Spelling> number = spell(text);
        const bool point = number && plainDigits(number->digits, '.'),
                   comma = number && plainDigits(number->digits, ',');
        if (point == comma)
            return Mark::Unknown;
        return point ? Mark::Point : Mark::Comma;
    }

    Number parseNumber(std::string_view text, Mark mark, bool allowPercentage, bool percent) {
        // Most cells of a large file are short and plain.
        if (mark == Mark::Point && !percent && text.size() < 20 && isPlain(text))
            if (const std::optional<Real> value = valueOf(text))
                return {*value, false};
        const auto shown = [text] { return inQuotes(std::string(text)); };
        const std::optional<Spelling> number = spell(text);
        QL_REQUIRE(number, shown() << " is not a number");
        const std::optional<std::string> point = plainDigits(number->digits, '.'),
                                         comma = plainDigits(number->digits, ',');
        QL_REQUIRE(point || comma, shown() << " is not a number");
        QL_REQUIRE(!point || !comma || *point == *comma || mark == Mark::Point ||
                       mark == Mark::Comma,
                   shown() << " is ambiguous: it is " << *point << " with --decimal point, and "
                           << *comma << " with --decimal comma");
        QL_REQUIRE(allowPercentage || !number->percentage, shown() << " cannot be a percentage");

        // Moving the exponent gives 35.1% the very bits of 0.351.
        const bool isPercentage = number->percentage || percent;
        std::string plain = point && (!comma || mark != Mark::Comma) ? *point : *comma;
        if (number->exponent != 0 || isPercentage)
            plain += "e" + std::to_string(number->exponent - (isPercentage ? 2 : 0));
        // A number too small for a double must not pass for zero.
        const Real value = valueOf(plain).value_or(QL_MAX_REAL);
        const bool zero = plain.find_first_of("123456789") >= plain.find('e');
        QL_REQUIRE(value < 1e30 && (value != 0.0 || zero), shown() << " is out of range");
        return {number->negative ? -value : value, isPercentage};
    }

}
