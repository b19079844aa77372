/*! \file marketchecks.hpp
    \brief warnings of what is probably a mistake in the market's files
*/

#ifndef ql_ext_desk_pricing_marketchecks_hpp
#define ql_ext_desk_pricing_marketchecks_hpp

#include <ql_ext/desk/pricing/marketstate.hpp>
#include <ql_ext/desk/terms/messages.hpp>

namespace QuantLibExt::Desk {

    //! Gaps, months given as expiries, prices and vols that stand out, arbitrage, and a date that
    //! does not suit.
    void checkMarket(const MarketState&, Messages&);

    //! The series' fixing of that date: whether the calendar ignores it, or it stands out.
    void checkFixing(const Commodity&,
                     const std::map<Date, Fixing>& series,
                     const Calendar&,
                     const Date&,
                     Messages&);

}

#endif
