/*! \file marketstate.hpp
    \brief a market with its curves and models
*/

#ifndef ql_ext_desk_pricing_marketstate_hpp
#define ql_ext_desk_pricing_marketstate_hpp

#include <ql_ext/desk/pricing/models.hpp>
#include <ql_ext/desk/terms/trade.hpp>
#include <ql/settings.hpp>
#include <memory>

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
        //! The other after a scenario's shifts.
        MarketState(const MarketState&, const Scenario&);
        MarketState(const MarketState&) = delete;
        MarketState& operator=(const MarketState&) = delete;

        //! Is fitted when it is first asked for.
        const Model& model(const CommodityPair&) const;
        //! What --commodity-correlation gives the two.
        std::optional<Real> correlation(const CommodityPair&) const;
        //! Throws unless the name is a commodity's. An empty one is the only commodity's.
        Size placeOf(const std::string& name) const;

        MarketData data;
        Handle<YieldTermStructure> rates;
        //! For each commodity.
        std::vector<Conventions> conventions;
        std::vector<Quoted> quoted;
        mutable std::map<CommodityPair, Model> models;
    };

}

#endif
