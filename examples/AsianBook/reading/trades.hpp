/*! \file trades.hpp
    \brief from a row of the trades file to the terms of a trade
*/

#ifndef ql_ext_examples_AsianBook_reading_trades_hpp
#define ql_ext_examples_AsianBook_reading_trades_hpp

#include "market.hpp"
#include <tuple>

namespace book {

    //! One average of a trade.
    struct Leg {
        std::size_t commodity = 0;
        //! Zero for the spot.
        Natural nearby = 1;
        std::optional<Natural> rollDays;
        Real gearing = 1.0;

        auto tied() const { return std::tie(commodity, nearby, rollDays, gearing); }
        bool operator<(const Leg& other) const { return tied() < other.tied(); }
    };

    struct Ticket {
        enum Product {
            Call,
            Put,
            Swap,
            Straddle,
            Collar,
            ProducerCollar,
            CallSpread,
            PutSpread,
            DigitalCall,
            DigitalPut
        };
        enum Per { Average, Whole, CalendarDay, PricingDay };

        Product product = Call;
        //! With two strikes, the lower is first. A digital's second is what it pays.
        Real strike = 0.0, second = 0.0;
        //! Negative if sold.
        Real quantity = 0.0;
        Per per = Average;
        Date start, end;
        //! Whether each calendar month is an average of its own.
        bool isStrip = false;
        Date payment;
        Natural paymentLag = 0;
        bool floats = false;
        Real spread = 0.0;
        Leg leg;
        //! Is subtracted.
        std::optional<Leg> otherLeg;
    };

    class TradeReader {
      public:
        TradeReader(const Settings&, const Market&, Messages&);
        const Table& table() const { return table_; }
        //! Moves to the next row. Returns false at the end.
        bool next() { return table_.next(); }
        const std::string& id() const;
        bool hasSide() const;
        //! Throws if the row is not a trade that we can price as it is meant.
        Ticket ticket();

      private:
        void surveyNames();
        const std::string& commodityName() const;
        std::size_t commodity(const std::string& name);
        void checkCurrency() const;
        void readStrikes(Ticket&) const;
        void readDates(Ticket&);
        void readLegs(Ticket&);
        void readQuantity(Ticket&) const;

        const Settings& settings_;
        const Market& market_;
        Messages& messages_;
        Table table_;
        //! The first few different ones in the file.
        std::vector<std::string> commodityNames_, currencies_;
        std::map<std::string, std::size_t> commodities_;
        std::map<std::string, std::optional<std::pair<Date, Date>>> periods_;
    };

}

#endif
