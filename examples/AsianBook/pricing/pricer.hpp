/*! \file pricer.hpp
    \brief the model and the engine for one commodity, or for two
*/

#ifndef ql_ext_examples_AsianBook_pricing_pricer_hpp
#define ql_ext_examples_AsianBook_pricing_pricer_hpp

#include "../reading/market.hpp"
#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <ql_ext/pricingengines/contract/engineoptions.hpp>

namespace book {

    //! A move of all futures prices, and an amount that is added to all vols.
    struct Scenario {
        Number price = {0.0, false}, vol = {0.0, false};
        bool isBase() const { return price.value == 0.0 && vol.value == 0.0; }
    };

    //! The places of a commodity, and of one of its futures.
    using FuturePlace = std::pair<std::size_t, std::size_t>;

    struct FittedQuote {
        FuturePlace future;
        Real strike;
        Volatility quoted;
        //! Empty where the model does not try to meet the quote.
        std::optional<Volatility> fitted;
    };

    //! The same twice for one commodity; else in rising order.
    using CommodityPair = std::pair<std::size_t, std::size_t>;

    struct Pricer {
        //! Warns of a poor fit, or of a smile with arbitrage, if it is given messages.
        Pricer(const Settings&,
               const Market&,
               const CommodityPair&,
               const Scenario&,
               RiskLevel,
               Messages*);

        ext::shared_ptr<AverageOptionEngine> engine;
        std::vector<FittedQuote> quotes;
        //! The report of a fit.
        std::string summary;
    };

    //! An error's message, with flags in place of the library's advice.
    std::string forUsers(const std::exception&);
    std::string forUsers(const std::exception_ptr&);

}

#endif
