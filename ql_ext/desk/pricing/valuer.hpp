/*! \file valuer.hpp
    \brief the trades' values and risk, the hedge and the scenarios, a block of trades at a time
*/

#ifndef ql_ext_desk_pricing_valuer_hpp
#define ql_ext_desk_pricing_valuer_hpp

#include <ql_ext/desk/pricing/instruments.hpp>
#include <ql_ext/desk/pricing/tradechecks.hpp>
#include <array>

namespace QuantLibExt::Desk {

    //! Sums of a Risk's Greeks. What is not given is not a number.
    struct Figures {
        Real npv = 0.0, error = 0.0, delta = 0.0, gamma = 0.0, vega = 0.0, theta = 0.0, rho = 0.0,
             strikeSensitivity = 0.0;
        //! The derivative to an equal move of the first commodity's futures, as a quantity of it.
        Real position = 0.0;
        //! The second derivative to that move, in the currency.
        Real parallelGamma = 0.0;

        Figures& operator+=(const Figures&);
    };

    struct FutureRisk {
        Real delta = 0.0, vega = 0.0;
    };

    //! Trades that were priced together.
    struct Block {
        struct Row {
            std::string id;
            Size line;
            Size commodity = 0, group = 0;
            Figures figures = {};
            //! Empty if it is priced.
            std::string fault = {};
        };
        struct Period {
            Size row;
            Date start, end;
            Figures figures;
        };
        struct Exposure {
            Size row, commodity, future;
            FutureRisk risk;
        };

        //! The place in the book of the first row.
        Size first = 0;
        std::vector<Row> rows;
        //! In the order of the rows, if they are wanted.
        std::vector<Period> periods;
        std::vector<Exposure> exposures;
        //! By scenario and row, the change in value, if it is wanted.
        std::vector<std::vector<Real>> changes = {};
    };

    //! What the priced trades add up to.
    struct Totals {
        struct Group {
            //! Under the headers that were asked for.
            std::vector<std::string> labels;
            Size commodity;
            Size trades = 0;
            Figures figures = {};
        };

        Size trades = 0, priced = 0, failedScenarios = 0;
        //! Each has one commodity.
        std::vector<Group> groups;
        //! By commodity: its currency, the figures of the trades that it leads, and its futures'
        //! risk.
        std::vector<std::string> currencies;
        std::vector<Figures> figures;
        std::vector<std::vector<FutureRisk>> hedge;
        //! By scenario and commodity, the change in value; not a number if a trade could not be
        //! priced in it.
        std::vector<std::vector<Real>> changes;
        //! The places of the commodities that the priced trades are on.
        std::set<Size> held;
        //! Those that lead a priced trade, even one that has ended.
        std::set<Size> traded;
    };

    //! It must be made and used at its market's date.
    class Valuer {
      public:
        struct Request {
            RiskLevel risk = RiskLevel::Buckets;
            bool exposures = false, periods = false;
            //! The headers by which totals are wanted.
            std::vector<std::string> by = {};
            std::vector<Scenario> scenarios = {};
            Size threads = 0;
            //! Gets the number of trades that are done. It may throw, to stop.
            std::function<void(Size)> progress = {};
            bool changesByTrade = false;
        };

        //! The market and the messages must outlive it. `source` is the book's name.
        Valuer(const MarketState&, BookNames, std::string source, Request, Messages&);

        void add(const Trade&);
        //! A block is large enough that a schedule's trades meet, and small enough to bound the
        //! memory.
        bool isFull() const { return partCount_ >= 131072 || instruments_.fixingCount() >= 200000; }
        //! Prices what has been added since the last time, and tells of its faults.
        Block price();
        //! After the last block.
        void finish();

        const Totals& totals() const { return totals_; }
        //! Why the last scenario without a value has none.
        const std::string& lastFailure() const { return lastFailure_; }
        const Request& request() const { return request_; }

      private:
        Size groupOf(const Trade&, Size commodity);
        BookResults priceWholeRows(const CommodityPair&, Parts&, const BookSettings&);
        void takeResults(const Parts&, const BookResults&);
        void addExposures(const Parts&, const TradeRisks&);
        //! Calls `step` after each.
        void addScenarios(const CommodityPair&,
                          const Parts&,
                          const BookResults& today,
                          const std::function<void()>& step);
        void prune(Parts&) const;

        const MarketState& market_;
        std::string source_;
        Request request_;
        //! The commodities' names, and the headers of the totals as they are compared.
        std::vector<std::string> names_, byWords_;
        Messages& messages_;
        TicketWriter tickets_;
        TradeChecks checks_;
        Instruments instruments_;

        Block block_;
        std::map<CommodityPair, Parts> parts_;
        Size partCount_ = 0;
        Totals totals_;
        std::map<std::pair<std::vector<std::string>, Size>, Size> groups_;
        std::set<CommodityPair> warnedOf_;

        std::string lastFailure_;
        bool hasLiveTrade_ = false;
    };

}

#endif
