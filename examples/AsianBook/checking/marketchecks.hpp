/*! \file marketchecks.hpp
    \brief warnings of what is probably a mistake in the market's files
*/

#ifndef ql_ext_examples_AsianBook_checking_marketchecks_hpp
#define ql_ext_examples_AsianBook_checking_marketchecks_hpp

#include "../reading/market.hpp"

namespace book {

    //! Gaps, months given as expiries, prices and vols that stand out, and a date that does not
    //! suit.
    void checkMarket(const Settings&, const Market&, Messages&);

    //! The fixings of one series from `first` up to `last`: those that the calendar ignores, or
    //! that stand out.
    void checkFixings(const Commodity&,
                      const std::map<Date, Fixing>& series,
                      const Calendar&,
                      const Date& first,
                      const Date& last,
                      Messages&);

}

#endif
