/*! \file tables.hpp
    \brief the results as tables
*/

#ifndef ql_ext_desk_reporting_tables_hpp
#define ql_ext_desk_reporting_tables_hpp

#include <ql_ext/desk/pricing/valuer.hpp>
#include <ql_ext/desk/terms/fields.hpp>
#include <ql_ext/desk/terms/table.hpp>

namespace QuantLibExt::Desk {

    //! Every price shift with every vol shift, for all contracts.
    struct ScenarioGrid {
        static ScenarioGrid usual(const ModelSettings&);

        std::vector<Number> prices, vols;
        //! The prices change fastest.
        std::vector<Scenario> scenarios() const;
    };
    //! As it was given: 5% or 2.
    std::string shiftText(const Number&);

    //! A row for each trade that is priced. With `details`, its commodity, currency and position
    //! too.
    Results tradeTable(const Block&, const MarketState&, const Totals&, bool details);
    Results periodTable(const Block&);
    Results riskTable(const Block&, const MarketState&);
    Results faultTable(const Block&);

    Results hedgeTable(const MarketState&, const Totals&);
    //! A row for each set of labels and currency. A position needs one commodity.
    Results groupTable(const MarketState&, const Totals&, const std::vector<std::string>& by);
    //! With a grid, its shifts stand in place of the scenarios' names. Several currencies have a
    //! row each.
    Results
    scenarioTable(const Totals&, const std::vector<Scenario>&, const ScenarioGrid* = nullptr);
    Results fitTable(const MarketState&);

    //! Those of the commodities that have trades, or else the first one's.
    std::vector<std::string> currenciesOf(const Totals&);
    //! Of the commodities in that currency.
    Figures figuresIn(const Totals&, const std::string& currency);
    Real changeIn(const Totals&, Size scenario, const std::string& currency);
    //! The lots, or without a lot size the units, that offset a delta.
    Real lotsAgainst(Real delta, const Conventions&, Size future);
    //! The strike that a quote stands for.
    Real strikeOf(const Quoted::Option&, const Commodity&, const Date& today);

}

#endif
