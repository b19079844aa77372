/*! \file market.hpp
    \brief the curve, the past fixings and the engines
*/

#ifndef ql_ext_examples_AsianBook_market_hpp
#define ql_ext_examples_AsianBook_market_hpp

#include "table.hpp"
#include <ql_ext/pricingengines/averageoptionengine.hpp>

namespace book {

    struct Future {
        Date expiry;
        Real price;
        Volatility vol;
    };

    struct Market {
        //! Reads the files, and fits the model. Any fault in them is fatal.
        explicit Market(const Settings&);

        Table curveTable;
        //! Those that have not expired, in order.
        std::vector<Future> futures;
        //! All that the curve file lists.
        std::vector<Date> expiries;
        ext::shared_ptr<Index> index;
        ext::shared_ptr<AverageOptionEngine> engine;
    };

}

#endif
