// Delivery months and averaging periods, as traders write them.
#include <ql_ext/desk/terms/months.hpp>
#include <ql_ext/desk/terms/contracts.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <regex>

namespace QuantLibExt::Desk {

    namespace {

        constexpr std::string_view monthLetters = "fghjkmnquvxz";

        std::optional<Year> yearOf(const std::string& digits, const Date& today) {
            Year year = std::stoi(digits);
            if (digits.size() == 2)
                year += (today.year() + 50 - year) / 100 * 100;
            return year > 1901 && year < 2198 ? std::optional(year) : std::nullopt;
        }

        std::optional<ContractMonth> dated(int month, const std::string& year, const Date& today) {
            const std::optional<Year> full = yearOf(year, today);
            if (!full || month < 1 || month > 12)
                return {};
            return ContractMonth{Month(month), *full, ""};
        }

        std::optional<ContractMonth> plainMonth(const std::string& text, const Date& today) {
            static const std::regex named(R"(([a-z]{3,9})/?(\d\d|\d{4}))"),
                yearFirst(R"((\d{4})[-/.m]?(\d\d))", std::regex::icase),
                yearLast(R"((\d\d?)[-/](\d{4}))");
            const std::string packed = word(text);
            std::smatch parts;
            if (std::regex_match(packed, parts, named))
                return dated(monthNamed(parts[1]), parts[2], today);
            if (std::regex_match(text, parts, yearFirst))
                return dated(std::stoi(parts[2]), parts[1], today);
            if (std::regex_match(text, parts, yearLast))
                return dated(std::stoi(parts[1]), parts[2], today);
            return {};
        }

        std::optional<ContractMonth> codedMonth(const std::string& text, const Date& today) {
            static const std::regex code(
                R"(([a-z]{0,3})([fghjkmnquvxz])(\d|\d\d|\d{4})(comdty|nym|cmx|cbt)?)");
            const std::string packed = word(text);
            std::smatch parts;
            if (!std::regex_match(packed, parts, code))
                return {};
            const int month = int(monthLetters.find(parts.str(2))) + 1;
            std::string year = parts[3];
            // One digit is the first such year from two months ago.
            if (year.size() == 1) {
                const int first = (12 * today.year() + today.month() - 2 - month + 11) / 12;
                year = std::to_string(first + (std::stoi(year) - first % 10 + 10) % 10);
            }
            std::optional<ContractMonth> result = dated(month, year, today);
            if (result)
                result->root = parts[1];
            return result;
        }

        std::optional<std::pair<Date, Date>>
        months(int first, int count, const std::optional<Year>& year) {
            if (!year || first + count > 13)
                return {};
            const Date start(1, Month(first), *year);
            return std::pair(start, start + count * Months - 1);
        }

        std::optional<std::pair<Date, Date>> singlePeriod(const std::string& text,
                                                          const Date& today) {
            static const std::regex part(R"((?:([qh])([1-4])|([1-4])([qh]))/?(\d\d|\d{4}))"),
                yearFirst(R"((\d{4})([qh])([1-4]))"), year(R"((?:cal|cy)(\d\d|\d{4})|(\d{4}))");
            const auto fraction = [&](const std::string& kind, const std::string& number,
                                      const std::string& digits) {
                const int length = kind == "q" ? 3 : 6;
                return months(1 + length * (std::stoi(number) - 1), length, yearOf(digits, today));
            };
            const std::string packed = word(text);
            std::smatch parts;
            if (std::regex_match(packed, parts, part))
                return fraction(parts.str(1) + parts.str(4), parts.str(2) + parts.str(3), parts[5]);
            if (std::regex_match(packed, parts, yearFirst))
                return fraction(parts[2], parts[3], parts[1]);
            if (std::regex_match(packed, parts, year))
                return months(1, 12, yearOf(parts.str(1) + parts.str(2), today));
            const std::optional<ContractMonth> month = plainMonth(text, today);
            return month ? months(month->month, 1, month->year) : std::nullopt;
        }

        constexpr Size longest = 40;

    }

    std::optional<Generic> parseGeneric(const std::string& text) {
        static const std::regex symbol(R"(([a-z]{1,4})([1-9]\d{0,2})(!|comdty)?)");
        const std::string packed = word(text);
        std::smatch parts;
        if (text.size() > longest || !std::regex_match(packed, parts, symbol))
            return {};
        std::string root = parts[1];
        const std::string stem = root.substr(0, root.size() - 1);
        const bool isBloombergs = parts[3] == "comdty", isKnown = findContract(root) != nullptr,
                   hasKnownStem = findContract(stem) != nullptr;
        bool isGeneric = isKnown || isBloombergs;
        if (monthLetters.find(root.back()) != std::string_view::npos) {
            // G7 and CH7 are months. NG7 is not, nor is any other of Bloomberg's two-letter roots.
            if (stem.empty() || hasKnownStem)
                isGeneric = hasKnownStem && isKnown && isBloombergs;
            else
                isGeneric = isKnown || (isBloombergs && root.size() == 2);
        } else if (root.back() == 'c' && hasKnownStem && !isKnown) {
            root = stem;
            isGeneric = true;
        }
        if (!isGeneric)
            return {};
        return Generic{root, Natural(std::stoi(parts[2]))};
    }

    std::optional<Season> parseSeason(const std::string& text, const Date& today) {
        static const std::regex season(
            R"((sum|summer|win|winter)(20\d\d|\d\d)(?:/?(20\d\d|\d\d))?)");
        const std::string packed = word(text);
        std::smatch parts;
        if (text.size() > longest || !std::regex_match(packed, parts, season))
            return {};
        const bool isWinter = packed[0] == 'w';
        const std::optional<Year> year = yearOf(parts[2], today);
        if (!year || (parts[3].matched && (!isWinter || yearOf(parts[3], today) != *year + 1)))
            return {};
        return Season{isWinter, *year};
    }

    std::pair<Date, Date> Season::days(const Specification* contract) const {
        const std::string name = contract != nullptr ? contract->names[0] : "";
        QL_REQUIRE(name == "henry-hub" || name == "ttf",
                   "summer and winter are known only for henry-hub and ttf: give the months, "
                   "as in Apr27-Oct27");
        const Date winter(1, name == "ttf" ? October : November, year);
        if (isWinter)
            return {winter, Date(31, March, year + 1)};
        return {Date(1, April, year), winter - 1};
    }

    std::optional<ContractMonth> parseContractMonth(const std::string& text, const Date& today) {
        // Sum27 is no June contract of a symbol SU.
        if (text.size() > longest || parseGeneric(text) || parseSeason(text, today))
            return {};
        const Size bracket = text.find('(');
        if (bracket == std::string::npos || text.back() != ')') {
            const std::optional<ContractMonth> plain = plainMonth(text, today);
            return plain ? plain : codedMonth(text, today);
        }
        // CLF27 (Jan '27) must say the same twice.
        const auto code = codedMonth(text.substr(0, bracket), today),
                   name = plainMonth(text.substr(bracket + 1, text.size() - bracket - 2), today);
        return code && name && code->month == name->month && code->year == name->year ?
                   code :
                   std::nullopt;
    }

    std::optional<std::pair<Date, Date>> parsePeriod(const std::string& text, const Date& today) {
        if (text.size() > longest)
            return {};
        if (const auto whole = singlePeriod(text, today))
            return whole;
        for (Size i = text.find_first_of("-/"); i != std::string::npos;
             i = text.find_first_of("-/", i + 1)) {
            const auto first = singlePeriod(std::string(trimmed(text.substr(0, i))), today),
                       last = singlePeriod(std::string(trimmed(text.substr(i + 1))), today);
            if (first && last && first->first <= last->first)
                return std::pair(first->first, last->second);
        }
        return {};
    }

}
