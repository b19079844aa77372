/*! \file lognormalbasketmodel.hpp
    \brief several commodities on Black vols
*/

#ifndef ql_ext_models_lognormalbasketmodel_hpp
#define ql_ext_models_lognormalbasketmodel_hpp

#include <ql_ext/models/curvecovariance.hpp>
#include <ql_ext/models/futuresdynamics.hpp>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/time/futuresexpiries.hpp>
#include <ql/termstructures/volatility/equityfx/blackvoltermstructure.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>
#include <optional>

namespace QuantLib {
    class GeneralizedBlackScholesProcess;
}

namespace QuantLibExt {

    //! A strip of futures as in LognormalFuturesModel, or one spot price.
    struct LognormalCommodity {
        std::string name;
        Handle<ForwardPriceCurve> forwardCurve;
        //! The Black vols, by the options' expiry dates.
        Handle<BlackVolTermStructure> volatility;
        SamuelsonShape samuelson = {};
        FuturesDynamics dynamics = {};
        //! They say when each contract's option expires; without them, it expires with the
        //! contract.
        std::optional<FuturesExpiries> contracts = {};
        //! See oneSpot().
        ext::shared_ptr<GeneralizedBlackScholesProcess> spot = {};
        //! In place of `samuelson`, and of the model's correlation of expiries.
        std::optional<CurveCovariance> covariance = {};

        //! A commodity or an exchange rate whose futures all move with one Black-Scholes spot.
        /*! Its variance up to each fixing is the surface's, and its vol is constant between them.
         */
        static LognormalCommodity oneSpot(std::string name,
                                          ext::shared_ptr<GeneralizedBlackScholesProcess> process);

        //! The date at which a contract's vol is read.
        /*! It is the option's expiry for as long as the surface holds a vol for that day, even a
           past one, and then the contract's own. */
        Date optionExpiry(const Date& contractExpiry) const;
    };

    //! Several lognormal commodities, for spreads, baskets and averages in another currency.
    /*! The correlation of two contracts is that of their commodities times that of their expiries.
        With one spot, it is that of the commodities alone. All vols must share one day counter.

        Either every strip has its own covariance or none has. Curves that twist at different rates
        cannot move as one: a trade is refused if its contracts cannot have such correlations.
    */
    class LognormalBasketModel : public Observer, public Observable {
      public:
        /*! \param commodities        with different names; one alone needs none
            \param riskFreeCurve      for discounting
            \param correlation        of the commodities, in their order
            \param expiryCorrelation  if null, that of the covariances, or else perfect
        */
        LognormalBasketModel(std::vector<LognormalCommodity> commodities,
                             Handle<YieldTermStructure> riskFreeCurve,
                             Matrix correlation,
                             ext::shared_ptr<FuturesCorrelation> expiryCorrelation = {});
        //! One spot, and its own risk-free curve.
        explicit LognormalBasketModel(
            const ext::shared_ptr<GeneralizedBlackScholesProcess>& process);

        const std::vector<LognormalCommodity>& commodities() const { return commodities_; }
        const std::vector<std::string>& names() const { return names_; }
        const Handle<YieldTermStructure>& riskFreeCurve() const { return riskFree_; }
        const Matrix& correlation() const { return correlation_; }
        const ext::shared_ptr<FuturesCorrelation>& expiryCorrelation() const {
            return expiryCorrelation_;
        }
        bool hasCovariances() const { return hasCovariances_; }

        void update() override { notifyObservers(); }

      private:
        std::vector<LognormalCommodity> commodities_;
        std::vector<std::string> names_;
        Handle<YieldTermStructure> riskFree_;
        Matrix correlation_;
        ext::shared_ptr<FuturesCorrelation> expiryCorrelation_;
        bool hasCovariances_;
    };

}

#endif
