/*! \file trades.hpp
    \brief from the rows of the trades file to pricing tasks
*/

#ifndef ql_ext_examples_AsianBook_trades_hpp
#define ql_ext_examples_AsianBook_trades_hpp

#include "market.hpp"
#include <ql_ext/time/futuresexpiries.hpp>
#include <map>
#include <tuple>

namespace book {

    //! One row on its way to the output.
    struct Trade {
        std::size_t line = 0, fixingCount = 0;
        std::string id;
        //! Null if the trade has expired, or has a fault.
        std::unique_ptr<PricingTask> task;
        std::string fault;
    };

    class TradeReader {
      public:
        TradeReader(const Settings&, const Market&);
        std::size_t size() const { return table_.rowCount(); }
        //! Returns false at the end. A bad row gives a trade with a fault.
        bool next(Trade&);

      private:
        void prepare(Trade&);
        const std::vector<AveragingFixing>& schedule(const Date& start, const Date& end);

        const Settings& settings_;
        const Market& market_;
        Table table_;
        FuturesExpiries contracts_;
        //! Books repeat a few periods, and calendars are slow.
        std::map<std::tuple<Date, Date, Natural, Natural, bool>, std::vector<AveragingFixing>>
            schedules_;
    };

}

#endif
