/*! \file futurestask.hpp
    \brief a contract priced under the lognormal futures model
*/

#ifndef ql_ext_pricingengines_futurestask_hpp
#define ql_ext_pricingengines_futurestask_hpp

#include <ql_ext/methods/lognormal/futurescovariance.hpp>
#include <ql_ext/methods/lognormal/lognormalsum.hpp>
#include <ql_ext/models/lognormalfuturesmodel.hpp>
#include <ql_ext/pricingengines/averageoptionengine.hpp>
#include <ql_ext/pricingengines/settlement.hpp>

namespace QuantLibExt::detail {

    struct FuturesMethod {
        enum Type { TwoMoments, FourMoments, Quadrature, Simulation };
        Type type;
        RiskLevel risk = RiskLevel::None;
        Real tolerance = 0.0;
        Size samples = 0;
        BigNatural seed = 0;
    };

    class FuturesTask : public PricingTask {
      public:
        FuturesTask(const Contract&, ext::shared_ptr<LognormalFuturesModel>, const FuturesMethod&);
        void run() override;
        void report(OneAssetOption::results&) const override;

      private:
        //! What the contract needs to know of one futures contract.
        struct Leg {
            Date expiry;
            Real forward = 0.0;
            //! The weight of today's fixing, which is not random.
            Real weightToday = 0.0;
            //! Its place among the contracts with a random fixing.
            Size future = Null<Size>();
            Real delta = 0.0;
        };
        void readFixings(const Contract&);
        void chooseRegime(const Contract&);
        void readVolatilities(const Contract&);
        void readCorrelations();
        SumOptionValue value(const SumOption&) const;
        void findRisk(const SumOptionValue&);
        void reportBuckets(OneAssetOption::results&) const;

        ext::shared_ptr<LognormalFuturesModel> model_;
        FuturesMethod method_;
        Claim claim_;
        Settlement settlement_;
        std::vector<Leg> legs_;
        //! Of the random fixings.
        std::vector<Real> weights_;
        std::vector<Size> legOf_;
        //! Of the contracts with a random fixing.
        std::vector<Date> expiries_, optionExpiries_;
        std::vector<Real> smileSlopes_;
        FuturesCovariance covariance_;
        LognormalSum sum_;
        //! Prices move by addition, not in proportion; the option is worth its payoff at the mean.
        bool additive_ = false, intrinsic_ = false;
        Real known_, shift_, openWeight_ = 0.0, mean_ = 0.0, forwardAverage_ = 0.0,
                             smileStrike_ = 0.0, sumStrike_ = 0.0, spot_ = 0.0;

        bool done_ = false;
        Real value_ = 0.0, error_ = 0.0;
        UnitGreeks greeks_{};
        FuturesCovariance::Derivatives derivatives_;
    };

}

#endif
