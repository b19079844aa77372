#include <ql_ext/desk/terms/fields.hpp>
#include <algorithm>
#include <array>
#include <optional>

namespace QuantLibExt::Desk {

    namespace {

        // A date taken apart. Each number keeps its count of digits.
        struct DateParts {
            std::array<int, 3> numbers{};
            std::array<Size, 3> widths{};
            Size count = 0;
            int namedMonth = 0;
            char separator = 0;
        };

        // One more than the place of the name of which the word is three or more letters; else
        // zero.
        template <Size size>
        int findName(const std::string& word, const std::array<std::string_view, size>& names) {
            for (Size i = 0; i < size && word.size() >= 3; ++i)
                if (names[i].substr(0, word.size()) == word)
                    return int(i) + 1;
            return 0;
        }

        bool takeWord(std::string word, DateParts& date) {
            constexpr std::array<std::string_view, 7> days = {
                "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
            std::transform(word.begin(), word.end(), word.begin(),
                           [](unsigned char c) { return char(std::tolower(c)); });
            if (findName(word, days) != 0 || word == "st" || word == "nd" || word == "rd" ||
                word == "th")
                return true;
            const bool first = date.namedMonth == 0;
            date.namedMonth = monthNamed(word);
            return first && date.namedMonth != 0;
        }

        // A time of day, with any zone, does not change the date that is written.
        std::string_view withoutTime(std::string_view text) {
            const Size colon = text.find(':');
            if (colon == std::string_view::npos)
                return text;
            Size start = colon;
            while (start > 0 && text[start] != 'T' && leadingSpace(text.substr(start)) == 0)
                --start;
            return start == 0 ? text : text.substr(0, start);
        }

        std::optional<DateParts> takeApart(std::string_view text) {
            text = withoutTime(text);
            DateParts date;
            for (Size i = 0, end = 0; i < text.size(); i = end) {
                end = i + 1;
                if (isDigit(text[i])) {
                    while (end < text.size() && isDigit(text[end]))
                        ++end;
                    if (date.count == 3 || end - i > 8)
                        return {};
                    date.widths[date.count] = end - i;
                    for (; i < end; ++i)
                        date.numbers[date.count] = 10 * date.numbers[date.count] + (text[i] - '0');
                    ++date.count;
                } else if (isLetter(text[i])) {
                    while (end < text.size() && isLetter(text[end]))
                        ++end;
                    if (!takeWord(std::string(text.substr(i, end - i)), date))
                        return {};
                } else {
                    const Size space = leadingSpace(text.substr(i));
                    if (space == 0 &&
                        std::string_view("-/.,'").find(text[i]) == std::string_view::npos)
                        return {};
                    end = std::max(end, i + space);
                    if (date.count == 1 && date.separator == 0)
                        date.separator = text[i];
                }
            }
            return date;
        }

        std::optional<Date> makeDate(int day, int month, int year, Size yearWidth, Year nearYear) {
            if (yearWidth == 2)
                year += (nearYear + 50 - year) / 100 * 100;
            if ((yearWidth != 2 && yearWidth != 4) || year < 1902 || year > 2198 || month < 1 ||
                month > 12 || day < 1)
                return {};
            if (day > 28 && day > Date::endOfMonth(Date(1, Month(month), year)).dayOfMonth())
                return {};
            return Date(day, Month(month), year);
        }

        // 07-03-28 may have its year at either end.
        bool mayStartWithYear(const DateParts& date) {
            return date.widths[0] == 2 && date.widths[2] == 2 && date.separator == '-';
        }

        Order provenOrder(const DateParts& date) {
            if (date.count != 3 || date.namedMonth != 0 || date.widths[0] > 2 ||
                mayStartWithYear(date) || (date.numbers[0] > 12) == (date.numbers[1] > 12))
                return Order::Unknown;
            return date.numbers[0] > 12 ? Order::DayFirst : Order::MonthFirst;
        }

        std::optional<Date>
        numericDate(const DateParts& date, Order order, Year nearYear, std::string_view text) {
            const auto [first, second, third] = date.numbers;
            if (date.widths[0] == 4 || order == Order::YearFirst)
                return makeDate(third, second, first, date.widths[0], nearYear);
            if (order == Order::Unknown || order == Order::Mixed)
                order = provenOrder(date);
            // Nobody writes the month first with dots.
            if (order == Order::Unknown &&
                (date.separator == '.' || first > 31 ||
                 (!mayStartWithYear(date) && (first == second || first > 12))))
                order = Order::DayFirst;
            QL_REQUIRE(order != Order::Unknown,
                       inQuotes(std::string(text))
                           << " is ambiguous: give --date-order dmy or --date-order mdy"
                           << (mayStartWithYear(date) ? " or --date-order ymd" : ""));
            return order == Order::DayFirst ?
                       makeDate(first, second, third, date.widths[2], nearYear) :
                       makeDate(second, first, third, date.widths[2], nearYear);
        }

        std::optional<Date>
        toDate(const DateParts& date, Order order, Year nearYear, std::string_view text) {
            const int first = date.numbers[0], second = date.numbers[1];
            if (date.namedMonth != 0) {
                if (date.count != 2)
                    return {};
                return date.widths[0] == 4 ?
                           makeDate(second, date.namedMonth, first, 4, nearYear) :
                           makeDate(first, date.namedMonth, second, date.widths[1], nearYear);
            }
            if (date.count == 1 && date.widths[0] == 8)
                return makeDate(first % 100, first / 100 % 100, first / 10000, 4, nearYear);
            return date.count == 3 ? numericDate(date, order, nearYear, text) : std::nullopt;
        }

        // A spreadsheet's serial number, which is QuantLib's too. Its fraction is a time of day.
        std::optional<Date> serialDate(std::string_view text) {
            constexpr Size width = 5;
            if (text.size() < width || !std::all_of(text.begin(), text.begin() + width, isDigit))
                return {};
            const std::string_view time = text.substr(width);
            if (!time.empty() && ((time[0] != '.' && time[0] != ',') ||
                                  !std::all_of(time.begin() + 1, time.end(), isDigit)))
                return {};
            const Date::serial_type day = std::stoi(std::string(text.substr(0, width)));
            return day >= 20000 && day <= 80000 ? std::optional(Date(day)) : std::nullopt;
        }

    }

    int monthNamed(const std::string& word) {
        constexpr std::array<std::string_view, 12> months = {
            "january", "february", "march",     "april",   "may",      "june",
            "july",    "august",   "september", "october", "november", "december"};
        // CME writes July so.
        return word == "jly" ? 7 : findName(word, months);
    }

    Order orderNamed(const std::string& name) {
        if (name == "ymd")
            return Order::YearFirst;
        if (name.empty())
            return Order::Unknown;
        return name == "dmy" ? Order::DayFirst : Order::MonthFirst;
    }

    Order orderOf(std::string_view text) {
        // A date that starts with its year proves nothing of the others.
        if (text.size() > 4 && std::all_of(text.begin(), text.begin() + 4, isDigit))
            return Order::Unknown;
        const std::optional<DateParts> date = takeApart(text);
        return date ? provenOrder(*date) : Order::Unknown;
    }

    std::optional<Date> dateOf(std::string_view text, Order order, Year nearYear) {
        if (const std::optional<Date> serial = serialDate(text))
            return serial;
        const std::optional<DateParts> spelling = takeApart(text);
        return spelling ? toDate(*spelling, order, nearYear, text) : std::nullopt;
    }

    Date parseDate(std::string_view text, Order order, Year nearYear) {
        const std::optional<Date> date = dateOf(text, order, nearYear);
        QL_REQUIRE(date, inQuotes(std::string(text)) << " is not a date, such as 2007-03-28");
        return *date;
    }

}
