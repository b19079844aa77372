/*! \file market.hpp
    \brief a day's market, with its fitted models
*/

#ifndef ql_ext_desk_market_hpp
#define ql_ext_desk_market_hpp

#include <ql_ext/desk/terms/arguments.hpp>
#include <ql_ext/desk/terms/marketdata.hpp>
#include <ql_ext/models/factorfuturesmodel.hpp>
#include <ql_ext/models/lognormalbasketmodel.hpp>
#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <memory>

namespace QuantLibExt::Desk {

    struct MarketState;

    //! A value: it has its own date and fixings, and never changes. Copies share their work.
    /*! It leaves QuantLib's settings and index histories as it found them. Like QuantLib's own
       objects it serves one thread at a time. A commodity's name may be empty if there is only one.
    */
    class Market {
      public:
        //! Checks the data, and fits each commodity's model.
        explicit Market(MarketData);
        //! From the command's flags for a market, a model and reading. With "strict", a warning
        //! throws.
        explicit Market(const Arguments&);

        //! One JSON text with the quotes, the fixings, the settings and the fitted models.
        std::string json() const;
        //! It needs no new fit. `name` is for errors.
        static Market fromJson(const std::string& text, const std::string& name = "the market");
        //! If it fails, a file that was there stays.
        void save(const std::string& path) const;
        static Market load(const std::string& path);

        //! With its defaults filled in.
        const MarketData& data() const;
        //! Of what is probably a mistake, and of a poor fit.
        const std::vector<Message>& warnings() const { return warnings_; }
        //! Each quoted vol beside the model's.
        Results fit() const;

        Handle<YieldTermStructure> riskFreeCurve() const;
        Handle<ForwardPriceCurve> forwardCurve(const std::string& commodity = "") const;
        Handle<BlackVolTermStructure> volatility(const std::string& commodity = "") const;
        FuturesExpiries contracts(const std::string& commodity = "") const;

        //! What the engines need. To price with it, set QuantLib's evaluation date to the market's.
        struct Pricing {
            //! With RiskLevel::Buckets, to the market's quotes. It refuses any other date.
            ext::shared_ptr<AverageOptionEngine> engine;
            //! Two of the three are null.
            ext::shared_ptr<LognormalBasketModel> lognormalModel;
            ext::shared_ptr<FactorFuturesModel> factorModel;
            ext::shared_ptr<SquareRootJumpProcess> process;
        };
        //! For one commodity, or for spreads between two.
        Pricing pricing(const std::string& commodity = "", const std::string& other = "") const;

        //! For the library's own use.
        const MarketState& state() const { return *state_; }

      private:
        explicit Market(std::shared_ptr<const MarketState>);

        std::shared_ptr<const MarketState> state_;
        std::vector<Message> warnings_;
    };

}

#endif
