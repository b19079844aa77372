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

    //! The series' fixing of that date: whether the calendar ignores it, or it stands out.
    void checkFixing(const Commodity&,
                     const std::map<Date, Fixing>& series,
                     const Calendar&,
                     const Date&,
                     Messages&);

}

#endif
