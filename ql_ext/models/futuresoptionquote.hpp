/*! \file futuresoptionquote.hpp
    \brief the Black vol of an option on a futures contract
*/

#ifndef ql_ext_models_futuresoptionquote_hpp
#define ql_ext_models_futuresoptionquote_hpp

#include <ql_ext/types.hpp>
#include <ql/time/date.hpp>
#include <ql/utilities/null.hpp>

namespace QuantLibExt {

    //! The Black vol of an option on a futures contract. With no strike and no delta, it is at the
    //! money.
    struct FuturesOptionQuote {
        Date optionExpiry;
        Volatility volatility = 0.0;
        //! The contract's last trading day; if null, the option's expiry.
        Date contractExpiry = {};
        Real strike = Null<Real>();
        //! In place of a strike: the undiscounted forward delta, negative for a put.
        /*! 0.5 is the delta-neutral straddle. */
        Real delta = Null<Real>();

        //! The strike that it stands for, at this price of the contract and time to the option's
        //! expiry.
        Real strikeAt(Real forward, Time) const;
    };

}

#endif
