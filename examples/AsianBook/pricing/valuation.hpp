/*! \file valuation.hpp
    \brief the trades' values and risk, the hedge and the scenarios, a block of rows at a time
*/

#ifndef ql_ext_examples_AsianBook_pricing_valuation_hpp
#define ql_ext_examples_AsianBook_pricing_valuation_hpp

#include "pricer.hpp"
#include <ql_ext/pricingengines/book/pricebook.hpp>

namespace book {

    //! Rows that are priced together.
    struct Block {
        struct Row {
            std::size_t line;
            std::string id;
        };
        struct Parts {
            std::vector<BookTrade> trades;
            //! The place of each one's row.
            std::vector<std::size_t> rows;
        };
        std::vector<Row> rows;
        std::map<CommodityPair, Parts> parts;
        //! Why the rows at these places are not priced.
        std::map<std::size_t, std::string> faults;
    };

    //! NPV, error, delta, gamma, vega, theta, rho and strike sensitivity. What is not given is not
    //! a number.
    using Figures = std::array<Real, 8>;

    //! What the priced trades add up to.
    struct Totals {
        struct Risk {
            Real delta = 0.0, vega = 0.0;
        };
        struct Outcome {
            Scenario scenario;
            //! Not a number if a trade could not be priced in it.
            Real npv = 0.0;
        };
        std::size_t priced = 0;
        Figures figures{};
        //! By commodity, then by contract.
        std::vector<std::vector<Risk>> hedge;
        std::vector<Outcome> scenarios;
    };

    class Valuation {
      public:
        //! Fits each commodity's model.
        Valuation(const Settings&, const Market&, Messages&);
        /*! Gives the figures of each row, and adds to the block's faults. `progress` gets the share
           of the block that is done. */
        std::vector<Figures> price(Block&, const std::function<void(Real)>& progress);

        const Totals& totals() const { return totals_; }
        const std::map<CommodityPair, Pricer>& pricers() const { return pricers_[0]; }

      private:
        const Pricer& pricer(const CommodityPair&, std::size_t market);
        BookResults
        priceWholeRows(const CommodityPair&, Block::Parts&, Block&, const BookSettings&);
        void addHedge(const CommodityPair&, const Risk&);
        void addScenario(std::size_t, const CommodityPair&, const Block::Parts&, const Block&);

        const Settings& settings_;
        const Market& market_;
        Messages& messages_;
        Totals totals_;
        //! Today's, then each scenario's.
        std::vector<std::map<CommodityPair, Pricer>> pricers_;
    };

}

#endif
