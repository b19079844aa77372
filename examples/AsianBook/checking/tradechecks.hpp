/*! \file tradechecks.hpp
    \brief what a trade's row says beside its terms, and what its neighbours say of it
*/

#ifndef ql_ext_examples_AsianBook_checking_tradechecks_hpp
#define ql_ext_examples_AsianBook_checking_tradechecks_hpp

#include "../reading/trades.hpp"
#include <set>
#include <unordered_map>

namespace book {

    class TradeChecks {
      public:
        //! Names the skipped columns.
        TradeChecks(const Settings&, const Market&, const TradeReader&, Messages&);
        //! For the reader's present row. Throws if a skipped column changes the trade.
        void check(const Ticket&);

      private:
        void checkSkipped(const Ticket&) const;
        void checkSeasoned(const Leg&, const Date& start, const Date& end);

        const Settings& settings_;
        const Market& market_;
        const TradeReader& reader_;
        Messages& messages_;
        //! The place of each, and whether any value in it changes a trade.
        std::vector<std::pair<std::size_t, bool>> skipped_;
        //! The line of each id, by its hash.
        std::unordered_map<std::size_t, std::size_t> ids_;

        struct Series {
            //! The nearby and the roll of the trades that read it, and the first one's line.
            std::map<std::pair<Natural, Natural>, std::size_t> users;
            //! The days whose fixings have been checked, and the periods that are made of those.
            std::set<Date> checkedDays;
            std::set<std::pair<Date, Date>> checkedPeriods;
        };
        std::map<std::pair<std::size_t, Natural>, Series> series_;
    };

}

#endif
