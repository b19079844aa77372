/*! \file paymentrule.hpp
    \brief when a trade on an average is paid
*/

#ifndef ql_ext_instruments_paymentrule_hpp
#define ql_ext_instruments_paymentrule_hpp

#include <ql_ext/types.hpp>
#include <ql/time/calendar.hpp>

namespace QuantLibExt::detail {

    //! A date or, if that is null, so many business days after the last fixing.
    struct PaymentRule {
        Date date = {};
        Natural lag = 0;
        //! If empty, the pricing calendar counts the days.
        Calendar calendar = {};

        Date paymentDate(const Date& lastFixing, const Calendar& pricingCalendar) const {
            if (date != Date())
                return date;
            if (!calendar.empty())
                return calendar.advance(lastFixing, Integer(lag), Days);
            // The last fixing may be another leg's, on a holiday of the pricing calendar.
            if (lag == 0)
                return lastFixing;
            return pricingCalendar.advance(lastFixing, Integer(lag), Days);
        }
    };

}

#endif
