/*! \file market.hpp
    \brief the curves, smiles, fixings and rates, as their files give them
*/

#ifndef ql_ext_examples_AsianBook_reading_market_hpp
#define ql_ext_examples_AsianBook_reading_market_hpp

#include "../contracts.hpp"
#include "table.hpp"
#include <map>

namespace book {

    struct SmileQuote {
        //! A strike, or a forward delta that is negative for a put.
        Real position;
        Volatility vol;
        std::size_t line;
    };

    struct Future {
        Date expiry, optionExpiry;
        Real price;
        //! At the money. A smile takes its place.
        std::optional<Volatility> vol;
        std::size_t line;
        std::vector<SmileQuote> smile = {};
    };

    struct Fixing {
        Real price;
        std::size_t line;
    };

    struct Commodity {
        //! May be empty if it is the only one.
        std::string name;
        const KnownContract* contract = nullptr;
        std::optional<Real> lotSize;
        std::string curveFile, smileFile, fixingFile;
        //! Those that have not expired, in order.
        std::vector<Future> futures;
        std::vector<Date> expired;
        bool smilesByDelta = false;
        //! By the nearby number; zero is a series that does not say.
        std::map<Natural, std::map<Date, Fixing>> fixings;

        //! A series that does not say its nearby stands in for a missing one.
        Natural seriesFor(Natural nearby) const {
            return fixings.count(nearby) == 0 && fixings.count(0) != 0 ? 0 : nearby;
        }
    };

    struct Market {
        //! Any fault in the files is fatal.
        Market(const Settings&, Messages&);
        //! The place of the commodity with that name or contract, or the number of commodities.
        std::size_t find(const std::string& name) const;
        std::string names() const;

        std::vector<Commodity> commodities;
        /*! Of each: the listed expiries, and those that its contract's rules put between them, with
           the pricing calendar, the roll and the options' expiries. */
        std::vector<FuturesExpiries> expiries;
        //! Empty for a flat rate.
        std::map<Date, DiscountFactor> discounts;
        Table::Style style = {};
    };

}

#endif
