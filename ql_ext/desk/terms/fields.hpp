/*! \file fields.hpp
    \brief numbers and dates as people and spreadsheets write them
*/

#ifndef ql_ext_desk_terms_fields_hpp
#define ql_ext_desk_terms_fields_hpp

#include <ql_ext/types.hpp>
#include <ql_ext/errors.hpp>
#include <ql/errors.hpp>
#include <ql/time/date.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace QuantLibExt::Desk {

    //! A file's decimal mark.
    enum class Mark { Unknown, Point, Comma, Mixed };
    //! The order of a file's all-numeric dates.
    enum class Order { Unknown, DayFirst, MonthFirst, YearFirst, Mixed };

    //! What two pieces of evidence say together.
    template <class Evidence>
    Evidence combine(Evidence a, Evidence b) {
        if (a == Evidence::Unknown || b == Evidence::Unknown)
            return a == Evidence::Unknown ? b : a;
        return a == b ? a : Evidence::Mixed;
    }

    struct Number {
        //! A percentage has been divided by 100.
        Real value;
        bool isPercentage;
    };

    //! The mark that the number itself proves, as 7,25 does and 1,250 does not.
    Mark markOf(std::string_view);
    //! The mark settles only what the text leaves open. `percent` reads 35 as 35%.
    Number parseNumber(std::string_view, Mark, bool allowPercentage = false, bool percent = false);

    //! An exchange's price as a plain number: 71.25s is 71.25, and 467'4 is 467.5.
    std::string plainPrice(std::string_view);
    //! A price such as USD 4.70/bu or 470c, apart from its unit.
    struct PriceWithUnit {
        std::string number, unit;
    };
    //! Nothing unless it has a unit of price. A currency's sign alone is a cell's format, and none.
    std::optional<PriceWithUnit> splitUnit(std::string_view);
    //! Such as #NAME? or #N/A Requesting Data...
    bool isSpreadsheetError(std::string_view);
    //! Whether it is one of the marks that vendors put for no value.
    bool isMissing(std::string_view);

    Order orderNamed(const std::string&);
    //! The order that the date itself proves, as 28/03/2007 does.
    Order orderOf(std::string_view);
    //! Nothing if it is no date. Throws if it is an ambiguous one.
    std::optional<Date> dateOf(std::string_view, Order, Year nearYear);
    Date parseDate(std::string_view, Order, Year nearYear);

    //! From 1, for three or more letters of a month's name in lower case; else zero.
    int monthNamed(const std::string&);

    //! A delivery month as in JAN 27, 2027-01 or CLF7.
    struct ContractMonth {
        Month month;
        Year year;
        //! The symbol before a month code, in lower case.
        std::string root;
    };
    std::optional<ContractMonth> parseContractMonth(const std::string&, const Date& today);
    //! The first and last day of Feb27, Q1 27, H2 27, Cal27 or Feb27-Jun27.
    std::optional<std::pair<Date, Date>> parsePeriod(const std::string&, const Date& today);

    //! In lower case, without spaces, and without the marks that join words. Brackets and signs
    //! stay.
    std::string word(std::string_view);
    //! The runs of letters and digits, in lower case.
    std::vector<std::string> words(std::string_view);
    bool isAmong(std::string_view, std::initializer_list<std::string_view>);

    inline bool isLetter(char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }
    inline bool isDigit(char c) {
        return c >= '0' && c <= '9';
    }
    //! The bytes of the space, of any kind, that it starts with; zero if there is none.
    Size leadingSpace(std::string_view);
    //! Without the spaces of any kind at its ends.
    std::string_view trimmed(std::string_view);
    //! A line of zero is none.
    inline std::string placeOf(const std::string& source, Size line) {
        return line == 0 ? source : source + ":" + std::to_string(line);
    }
    //! In quotes, short and safe to print.
    std::string inQuotes(const std::string&);

    //! Calls the function, and puts the name before the message of any error.
    template <class Function>
    auto naming(const std::string& name, const Function& function) {
        try {
            return function();
        } catch (const Error&) {
            detail::rethrowWithin(name + " ");
        }
    }

}

#endif
