/*! \file trades.hpp
    \brief from the rows of the trades file to the library's trades
*/

#ifndef ql_ext_examples_AsianBook_trades_hpp
#define ql_ext_examples_AsianBook_trades_hpp

#include "market.hpp"
#include <ql_ext/pricingengines/pricebook.hpp>
#include <ql_ext/time/futuresexpiries.hpp>
#include <map>
#include <tuple>

namespace book {

    //! Rows that are priced together.
    struct Block {
        struct Row {
            std::size_t line;
            std::string id;
        };
        std::vector<Row> rows;
        //! One for each row; without an option where the row is bad.
        std::vector<BookTrade> trades;
        //! Why the rows at these places could not be read.
        std::map<Size, std::string> faults;
    };

    class TradeReader {
      public:
        TradeReader(const Settings&, const Market&);
        std::size_t size() const { return table_.rowCount(); }
        //! Empty at the end.
        Block next();

      private:
        //! Start, end, nearby, roll days, and whether it is on the spot.
        using Period = std::tuple<Date, Date, Natural, Natural, bool>;
        //! Also the payment date, whether the strike floats, the gearing and the spread.
        using Terms = std::tuple<Period, Date, bool, Real, Real>;

        BookTrade trade();
        std::vector<AveragingFixing> schedule(const Period&) const;
        ext::shared_ptr<AverageOption> unitOption(const Terms&);

        const Settings& settings_;
        const Market& market_;
        Table table_;
        FuturesExpiries contracts_;
        //! Of the present block. Books repeat a few periods, and calendars are slow.
        std::map<Period, std::vector<AveragingFixing>> schedules_;
        std::map<Terms, ext::shared_ptr<AverageOption>> options_;
        std::size_t fixingCount_ = 0;
    };

}

#endif
