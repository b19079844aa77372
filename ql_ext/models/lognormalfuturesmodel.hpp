/*! \file lognormalfuturesmodel.hpp
    \brief a strip of correlated lognormal futures
*/

#ifndef ql_ext_models_lognormalfuturesmodel_hpp
#define ql_ext_models_lognormalfuturesmodel_hpp

#include <ql_ext/models/futurescorrelation.hpp>
#include <ql_ext/methods/lognormal/samuelsonshape.hpp>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql/termstructures/volatility/equityfx/blackvoltermstructure.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>
#include <map>

namespace QuantLibExt {

    //! How a futures price moves, which matters most where it can reach zero.
    class FuturesDynamics {
      public:
        enum Type { Lognormal, IntrinsicFallback, ShiftedLognormal, Normal };

        //! Lognormal. A forward that is not positive is an error.
        FuturesDynamics() = default;
        //! Lognormal, but if a forward is not positive the option is worth its intrinsic value.
        static FuturesDynamics intrinsicFallback() { return {IntrinsicFallback, 0.0}; }
        //! The price plus the shift is lognormal, and the vols are those of that sum.
        static FuturesDynamics shiftedLognormal(Real shift) { return {ShiftedLognormal, shift}; }
        //! Bachelier's model. The vols are in units of price.
        static FuturesDynamics normal() { return {Normal, 0.0}; }

        Type type() const { return type_; }
        Real shift() const { return shift_; }

      private:
        FuturesDynamics(Type type, Real shift);
        Type type_ = Lognormal;
        Real shift_ = 0.0;
    };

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
                              std::map<Date, Date> optionExpiries = {});

        const Handle<ForwardPriceCurve>& forwardCurve() const { return forward_; }
        const Handle<YieldTermStructure>& riskFreeCurve() const { return riskFree_; }
        const Handle<BlackVolTermStructure>& volatility() const { return volatility_; }
        const SamuelsonShape& samuelson() const { return samuelson_; }
        const ext::shared_ptr<FuturesCorrelation>& correlation() const { return correlation_; }
        const FuturesDynamics& dynamics() const { return dynamics_; }
        //! The date at which a contract's vol is read: its own expiry once its option has expired.
        Date optionExpiry(const Date& contractExpiry) const;

        void update() override { notifyObservers(); }

      private:
        Handle<ForwardPriceCurve> forward_;
        Handle<YieldTermStructure> riskFree_;
        Handle<BlackVolTermStructure> volatility_;
        SamuelsonShape samuelson_;
        ext::shared_ptr<FuturesCorrelation> correlation_;
        FuturesDynamics dynamics_;
        std::map<Date, Date> optionExpiries_;
    };

}

#endif
