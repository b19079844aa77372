/*! \file payments.hpp
    \brief what each period of a trade pays, and when
*/

#ifndef ql_ext_desk_day_payments_hpp
#define ql_ext_desk_day_payments_hpp

#include <ql_ext/desk/pricing/instruments.hpp>

namespace QuantLibExt::Desk {

    //! By the trade's place in its book.
    using Tickets = std::map<Size, Ticket>;

    struct Payment {
        Date start, end, date;
        //! Of the prices that are known; not a number if none is.
        Real average;
        //! Whether all its prices are known.
        bool isFixed;
        Real amount = 0.0;
        //! Why it has no amount; else empty.
        std::string fault = {};
    };

    struct PaymentRequest {
        enum Kind {
            //! Those to come at their present values, and those that are paid at their amounts.
            Values,
            //! All of them, undiscounted.
            Amounts,
            //! Only those that are paid.
            Paid
        };
        Kind kind;
        //! What was paid before this day is left out.
        Date since;
        Size threads;
        Instruments::PastPrices past = {};
    };

    /*! For each ticket. A swaption or a listed trade has one payment, on its last day, and none
        once that has passed. It must be called at the market's date. */
    std::map<Size, std::vector<Payment>>
    paymentsOf(const MarketState&, const Tickets&, const PaymentRequest&);

    //! What the holder receives on the trade date: negative for an option that is bought.
    Real premiumOf(const MarketState&, const Ticket&);

    //! What a listed trade gives on its last day, with its future at that price.
    Real finalAmount(const MarketState&, const Ticket&, Real price);

}

#endif
