/*! \file pricingdays.hpp
    \brief the days on which a period prices
*/

#ifndef ql_ext_desk_pricing_pricingdays_hpp
#define ql_ext_desk_pricing_pricingdays_hpp

#include <ql_ext/desk/pricing/marketstate.hpp>

namespace QuantLibExt::Desk {

    //! A trade's `pricing`.
    struct PricingRule {
        enum Kind { EveryDay, Balance, EndOfMonth, OwnFuture };
        //! From its cell. Throws unless that has one meaning.
        explicit PricingRule(const std::string& text = "");

        /*! The first and last day on which a commodity's average fixes, for a period that is a
        month unless it prices on every day. */
        std::pair<Date, Date>
        days(const MarketState&, Size commodity, const Date& start, const Date& end) const;
        bool takesLastDays() const { return kind == EndOfMonth || kind == OwnFuture; }
        auto tied() const { return std::tie(kind, count, lead); }
        bool operator<(const PricingRule& other) const { return tied() < other.tied(); }

        Kind kind = EveryDay;
        //! So many pricing days, of which the last is `lead` before the month's or the future's.
        Integer count = 1, lead = 0;
    };

    //! Whether a cell says the balance of a month.
    bool namesBalance(const std::string&);
    //! The contract of a commodity whose curve is of futures. Else throws, and says what needs one.
    const Specification& contractFor(const std::string& need, const MarketState&, Size commodity);
    //! The last trading day of a delivery month's future: the market's own if it has one.
    Date lastTradingDay(const MarketState&, Size commodity, const Date& month);
    //! The expiry of the future that an average observes on a day; null on a holiday.
    Date futureOn(const Date& day, const FuturesExpiries&, Natural nearby, Natural rollDays);

}

#endif
