/*! \file fields.hpp
    \brief numbers and dates as people and spreadsheets write them
*/

#ifndef ql_ext_examples_AsianBook_fields_hpp
#define ql_ext_examples_AsianBook_fields_hpp

#include <ql_ext/types.hpp>
#include <ql/errors.hpp>
#include <ql/time/date.hpp>
#include <string>
#include <string_view>

namespace book {

    using namespace QuantLibExt;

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

    Order orderNamed(const std::string&);
    //! The order that the date itself proves, as 28/03/2007 does.
    Order orderOf(std::string_view);
    Date parseDate(std::string_view, Order, Year nearYear);

    inline bool isDigit(char c) {
        return c >= '0' && c <= '9';
    }
    //! Without the spaces of any kind at its ends.
    std::string_view trimmed(std::string_view);
    //! In quotes, short and safe to print.
    std::string quoted(const std::string&);

    //! Calls the function, and puts the name before the message of any error.
    template <class Function>
    auto naming(const std::string& name, const Function& function) {
        try {
            return function();
        } catch (const Error& error) {
            QL_FAIL(name << " " << error.what());
        }
    }

}

#endif
