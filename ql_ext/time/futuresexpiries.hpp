/*! \file futuresexpiries.hpp
    \brief the last trading days of a commodity's futures contracts
*/

#ifndef ql_ext_time_futuresexpiries_hpp
#define ql_ext_time_futuresexpiries_hpp

#include <ql_ext/types.hpp>
#include <ql/time/calendar.hpp>
#include <functional>
#include <vector>

namespace QuantLibExt {

    //! A commodity's contract rules: its calendar, its expiries, and when an average rolls.
    /*! With `rollDays` of 0 an average keeps a contract through its last trading day. With n, its
        last day on the contract is n business days earlier.
    */
    class FuturesExpiries {
      public:
        //! Gives a delivery month's last trading day, or a null date if it has no contract.
        using Rule = std::function<Date(Month, Year)>;

        //! Any rule whose expiries rise, and come at most two months after their delivery month.
        FuturesExpiries(Calendar calendar, Rule rule, Natural rollDays = 0);
        //! An explicit list, in any order.
        FuturesExpiries(Calendar calendar, std::vector<Date> expiries, Natural rollDays = 0);

        //! NYMEX crude: three business days before the 25th, or the business day before the 25th,
        //! of the month before delivery.
        static FuturesExpiries wti();
        //! ICE Brent from March 2016: the last business day of the second month before delivery,
        //! or a day earlier in December. An average rolls on that day.
        static FuturesExpiries brent();
        //! NYMEX natural gas: the third-last business day of the month before delivery.
        static FuturesExpiries henryHub();
        //! NYMEX heating oil: the last business day of the month before delivery.
        static FuturesExpiries heatingOil();
        //! CBOT corn: the business day before the 15th of March, May, July, September and December.
        static FuturesExpiries corn();

        //! The last trading day of a delivery month. An explicit list cannot say.
        Date expiry(Month, Year) const;
        //! The first expiry on or after the date.
        Date nextExpiry(const Date&) const;
        const Calendar& calendar() const { return calendar_; }
        Natural rollDays() const { return rollDays_; }

      private:
        Calendar calendar_;
        Rule rule_;
        std::vector<Date> listed_;
        Natural rollDays_;
        Date validFrom_ = Date::minDate();
    };

}

#endif
