/*! \file factorfuturesmodel.hpp
    \brief futures curves that independent square-root and Gaussian factors drive
*/

#ifndef ql_ext_models_factorfuturesmodel_hpp
#define ql_ext_models_factorfuturesmodel_hpp

#include <ql_ext/models/futuresoptionquote.hpp>
#include <ql_ext/processes/squarerootjumpprocess.hpp>

namespace QuantLibExt {

    //! \f$ dX = -speed \, X dt + \sigma(t) \sqrt{1 + skew \, X} dW + dJ - \lambda \xi dt \f$, from
    //! zero.
    /*! A skew of zero makes it Gaussian, a positive one bounds it below, and a negative one above.
       With a skew, its jumps must have the skew's sign, and the speed must be at least the skew
       times their intensity and mean size.
    */
    struct PriceFactor {
        Real speed;
        Handle<ParameterCurve> volatility;
        Real skew = 0.0;
        Jumps jumps = {};
    };

    //! A commodity's curve, and how far each factor moves it.
    struct FactorCommodity {
        std::string name;
        Handle<ForwardPriceCurve> forwardCurve;
        //! One for each factor, in units of price and of either sign, read at a contract's expiry.
        /*! An empty handle is a loading of zero. */
        std::vector<Handle<ParameterCurve>> loadings;
        //! The options to whose vols `quoteVegas` are wanted: one for each contract, in their
        //! order.
        /*! A fit puts its at-the-money quotes here. Only their dates and strikes count. */
        std::vector<FuturesOptionQuote> atTheMoney = {};
    };

    //! \f$ F_c(t, T) = F_c(0, T) + \sum_k loading_{ck}(T) \, e^{-speed_k (T - t)} X_k(t) \f$.
    /*! Every futures price is a martingale, and may be negative. Commodities that load on the same
        factors are correlated. Time is measured by one day counter, which all curves but the
        risk-free one must share. fitFactorModel() makes one from option quotes.
    */
    class FactorFuturesModel : public Observer, public Observable {
      public:
        FactorFuturesModel(std::vector<PriceFactor> factors,
                           std::vector<FactorCommodity> commodities,
                           Handle<YieldTermStructure> riskFreeCurve);

        const std::vector<PriceFactor>& factors() const { return factors_; }
        const std::vector<FactorCommodity>& commodities() const { return commodities_; }
        const std::vector<std::string>& names() const { return names_; }
        const Handle<YieldTermStructure>& riskFreeCurve() const { return riskFree_; }

        void update() override { notifyObservers(); }

      private:
        std::vector<PriceFactor> factors_;
        std::vector<FactorCommodity> commodities_;
        std::vector<std::string> names_;
        Handle<YieldTermStructure> riskFree_;
    };

}

#endif
