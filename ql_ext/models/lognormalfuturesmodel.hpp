/*! \file lognormalfuturesmodel.hpp
    \brief a strip of correlated lognormal futures
*/

#ifndef ql_ext_models_lognormalfuturesmodel_hpp
#define ql_ext_models_lognormalfuturesmodel_hpp

#include <ql_ext/models/lognormalbasketmodel.hpp>
#include <map>

namespace QuantLibExt {

    //! \f$ dF_i = C_i (level + e^{-decay (T_i - u)}) F_i \, dW_i \f$ for each contract i.
    /*! A contract's price is the forward curve's at its last trading day. Its \f$ C_i \f$ gives it
        the surface's Black vol at its option's expiry, read at the average option's effective
        strike. A fixing with no contract is on one that expires on the fixing date. Time is
        measured by the surface's day counter.

        Reference: Varga, "Pricing Average Price Options".
    */
    class LognormalFuturesModel : public Observer, public Observable {
      public:
        /*! \param forwardCurve    the futures prices
            \param riskFreeCurve   for discounting
            \param volatility      the Black vols, by the options' expiry dates
            \param samuelson       by default a flat vol
            \param correlation     if null, perfect correlation
            \param dynamics        by default lognormal
            \param optionExpiries  by a contract's last trading day, the expiry of its option, if
           that is earlier
        */
        LognormalFuturesModel(Handle<ForwardPriceCurve> forwardCurve,
                              Handle<YieldTermStructure> riskFreeCurve,
                              Handle<BlackVolTermStructure> volatility,
                              const SamuelsonShape& samuelson = {},
                              ext::shared_ptr<FuturesCorrelation> correlation = {},
                              const FuturesDynamics& dynamics = {},
                              const std::map<Date, Date>& optionExpiries = {});

        //! The same, with the options' expiries from the exchange's rules.
        LognormalFuturesModel(Handle<ForwardPriceCurve> forwardCurve,
                              Handle<YieldTermStructure> riskFreeCurve,
                              Handle<BlackVolTermStructure> volatility,
                              FuturesExpiries contracts,
                              const SamuelsonShape& samuelson = {},
                              ext::shared_ptr<FuturesCorrelation> correlation = {},
                              const FuturesDynamics& dynamics = {});

        //! The same, with the shape and the correlation of a curve's covariance.
        LognormalFuturesModel(Handle<ForwardPriceCurve> forwardCurve,
                              Handle<YieldTermStructure> riskFreeCurve,
                              Handle<BlackVolTermStructure> volatility,
                              const CurveCovariance& covariance,
                              std::optional<FuturesExpiries> contracts = {},
                              const FuturesDynamics& dynamics = {});

        const Handle<ForwardPriceCurve>& forwardCurve() const { return commodity().forwardCurve; }
        const Handle<YieldTermStructure>& riskFreeCurve() const { return basket_->riskFreeCurve(); }
        const Handle<BlackVolTermStructure>& volatility() const { return commodity().volatility; }
        const SamuelsonShape& samuelson() const { return commodity().samuelson; }
        const ext::shared_ptr<FuturesCorrelation>& correlation() const {
            return basket_->expiryCorrelation();
        }
        const FuturesDynamics& dynamics() const { return commodity().dynamics; }
        //! See LognormalCommodity::optionExpiry().
        Date optionExpiry(const Date& contractExpiry) const {
            return commodity().optionExpiry(contractExpiry);
        }
        //! The same model, as a basket of one commodity without a name.
        const ext::shared_ptr<LognormalBasketModel>& basketModel() const { return basket_; }

        void update() override { notifyObservers(); }

      private:
        void build(LognormalCommodity,
                   Handle<YieldTermStructure>,
                   ext::shared_ptr<FuturesCorrelation>);
        const LognormalCommodity& commodity() const { return basket_->commodities().front(); }
        ext::shared_ptr<LognormalBasketModel> basket_;
    };

}

#endif
