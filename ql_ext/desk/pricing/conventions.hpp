/*! \file conventions.hpp
    \brief a market's data made whole, and the rules and units that it implies
*/

#ifndef ql_ext_desk_pricing_conventions_hpp
#define ql_ext_desk_pricing_conventions_hpp

#include <ql_ext/desk/terms/commodities.hpp>
#include <ql_ext/desk/terms/units.hpp>

namespace QuantLibExt::Desk {

    //! Sorts the data, fills in its defaults and holds its smiles as it asks. Throws if it is not a
    //! market.
    void complete(MarketData&);

    //! Calls `visit(expiry, smile)` for a future's serial options, and then for its own.
    template <class AnyFuture, class Visit>
    void forEachSmile(AnyFuture& future, const Visit& visit) {
        for (auto& serial : future.serials)
            visit(serial.expiry, serial.smile);
        visit(future.optionExpiry, future.smile);
    }

    //! Of one commodity of a complete market.
    struct Conventions {
        Conventions(const Commodity&, const MarketData&);

        //! One of the commodity's futures.
        struct Listing {
            //! As in CLG27 and Feb 27; empty where the rules do not tell.
            std::string code, month;
            Date delivery;
            std::optional<Real> lotSize;
        };
        //! For a message: "CLG27 (Feb 27) of 2027-01-20", or "of 2027-01-20".
        std::string describe(const Date& expiry) const;
        //! So many of the second measure make one of the first. Throws if they do not convert.
        Real converted(const std::string& from, const std::string& to) const;
        //! Takes a price in that unit to the curve's. An error calls the price `what`.
        Real priceFactor(const char* what, const Unit&) const;

        const Specification* contract;
        //! The listed expiries, and those that the rules put between them, with the pricing
        //! calendar, the roll and the options' expiries.
        FuturesExpiries expiries;
        //! What a price is for, and in; empty if unknown.
        std::string unit, currency;
        //! Whole units of the currency in one of a price.
        Real scale = 1.0;
        Conversion conversion;
        //! Empty if it is unknown, or a megawatt for each hour.
        std::optional<Real> lotSize;
        bool hasHourlyLots;
        std::vector<Listing> listings;
    };

}

#endif
