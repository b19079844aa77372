/*! \file periods.hpp
    \brief the checks and dates that the builders of trades share
*/

#ifndef ql_ext_instruments_periods_hpp
#define ql_ext_instruments_periods_hpp

#include <ql_ext/instruments/paymentrule.hpp>
#include <ql_ext/time/days.hpp>
#include <ql/errors.hpp>
#include <vector>

namespace QuantLibExt::detail {

    //! Also catches a negative number that was converted to a Natural.
    inline Natural atMost(Natural most, const char* name, Natural value) {
        QL_REQUIRE(value <= most, name << " (" << Integer(value) << ") must be from 0 to " << most);
        return value;
    }

    inline PaymentRule laggedPayment(Natural days, const Calendar& calendar) {
        return {Date(), atMost(2500, "the payment lag", days), calendar};
    }

    inline void checkPeriod(const Date& start, const Date& end) {
        QL_REQUIRE(start != Date() && dayOf(start) <= end,
                   "the averaging period cannot run from " << start << " to " << end);
    }

    //! The first and last day of each calendar month's part of the period.
    inline std::vector<std::pair<Date, Date>> monthsOf(const Date& start, const Date& end) {
        std::vector<std::pair<Date, Date>> months;
        for (Date first = dayOf(start); first <= end; first = Date::endOfMonth(first) + 1)
            months.emplace_back(first, std::min(end, Date::endOfMonth(first)));
        return months;
    }

}

#endif
