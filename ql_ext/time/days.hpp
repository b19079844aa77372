/*! \file days.hpp
    \brief dates without their time of day
*/

#ifndef ql_ext_time_days_hpp
#define ql_ext_time_days_hpp

#include <ql_ext/types.hpp>
#include <ql/time/date.hpp>

namespace QuantLibExt::detail {

    //! The start of the date's day. QuantLib may be built with dates that have a time.
    inline Date dayOf(const Date& date) {
#ifdef QL_HIGH_RESOLUTION_DATE
        return Date(boost::posix_time::ptime(date.dateTime().date()));
#else
        return date;
#endif
    }

}

#endif
