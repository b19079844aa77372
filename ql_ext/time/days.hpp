/*! \file days.hpp
    \brief dates without their time of day
*/

#ifndef ql_ext_time_days_hpp
#define ql_ext_time_days_hpp

#include <ql_ext/types.hpp>
#include <ql/time/date.hpp>

namespace QuantLibExt::detail {

#ifdef QL_HIGH_RESOLUTION_DATE
    //! The time of the serial number zero.
    inline const boost::posix_time::ptime& origin() {
        static const boost::posix_time::ptime time = Date().dateTime();
        return time;
    }
#endif

    //! Date::serialNumber(), which works out the year and the month first if dates have a time.
    inline Date::serial_type serialOf(const Date& date) {
#ifdef QL_HIGH_RESOLUTION_DATE
        return (date.dateTime() - origin()).hours() / 24;
#else
        return date.serialNumber();
#endif
    }

    //! The start of the date's day. QuantLib may be built with dates that have a time.
    inline Date dayOf(const Date& date) {
#ifdef QL_HIGH_RESOLUTION_DATE
        return Date(origin() + boost::posix_time::hours(24 * serialOf(date)));
#else
        return date;
#endif
    }

}

#endif
