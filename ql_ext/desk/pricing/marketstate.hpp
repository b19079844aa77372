/*! \file marketstate.hpp
    \brief a market with its curves and models
*/

#ifndef ql_ext_desk_pricing_marketstate_hpp
#define ql_ext_desk_pricing_marketstate_hpp

#include <ql_ext/desk/pricing/models.hpp>
#include <ql_ext/desk/terms/trade.hpp>
#include <ql/settings.hpp>
#include <memory>
#include <set>

namespace QuantLibExt::Desk {

    //! While it lives, QuantLib's settings are a desk's on that date. It then puts back what it
    //! found.
    class AsOf {
      public:
        explicit AsOf(const Date&);
        AsOf(const AsOf&) = delete;
        AsOf& operator=(const AsOf&) = delete;
        ~AsOf();

      private:
        Date date_;
        bool referenceDateEvents_, todaysFixings_;
    };

    //! Its models must be made and used at its date. Nothing that it gives ever changes.
    struct MarketState {
        explicit MarketState(MarketData);
        //! The other, which must outlive it, after a scenario's shifts. It has no past prices.
        MarketState(const MarketState&, const Scenario&);
        MarketState(const MarketState&) = delete;
        MarketState& operator=(const MarketState&) = delete;

        //! Is fitted when it is first asked for.
        const Model& model(const CommodityPair&) const;
        //! What --commodity-correlation gives the two.
        std::optional<Real> correlation(const CommodityPair&) const;
        //! Throws unless the name is a commodity's. An empty one is the only commodity's.
        Size placeOf(const std::string& name) const;
        //! The same, but an empty name is every commodity's.
        std::vector<Size> placesOf(const std::string& name) const;

        //! Whether its scenario has changed anything that this model reads.
        bool hasMoved(const CommodityPair&) const;

        MarketData data;
        Handle<YieldTermStructure> rates;
        //! For each commodity.
        std::vector<Conventions> conventions;
        std::vector<Quoted> quoted;
        mutable std::map<CommodityPair, Model> models;
        //! Null unless it is a scenario's.
        const MarketState* origin = nullptr;

      private:
        const MarketData& withoutPast() const;
        //! Returns whether it has met a quoted vol.
        bool shiftQuotes(const Shift&);
        void shiftCorrelation(const Shift&);
        void shiftCorrelationOfCurves(const Shift&);
        void shiftRates(Rate);

        //! Each commodity that has moved, twice; and each two whose correlation has.
        std::set<CommodityPair> moved_;
        mutable std::optional<MarketData> withoutPast_;
    };

}

#endif
