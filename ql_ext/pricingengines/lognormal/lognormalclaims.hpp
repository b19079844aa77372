/*! \file lognormalclaims.hpp
    \brief a contract's claims under a lognormal model, as options on a sum
*/

#ifndef ql_ext_pricingengines_lognormal_lognormalclaims_hpp
#define ql_ext_pricingengines_lognormal_lognormalclaims_hpp

#include <ql_ext/pricingengines/lognormal/localsmiles.hpp>

namespace QuantLibExt::detail {

    //! Undiscounted, for one unit.
    struct LognormalRisk {
        Real value = 0.0, error = 0.0, allowedError = 0.0;
        Real byStrike = 0.0, byTime = 0.0, overnight = 0.0;
        ShortVector byForward, byVol;
        //! In the directions that were asked for.
        ShortVector gammas;
        //! To the correlations of the drivers.
        Matrix byCorrelation;
        //! The parts of `byVol`, each with the groups' strikes at which it was read.
        std::vector<std::pair<ShortVector, ShortVector>> byVolAtStrikes;
    };

    //! Adds up the values and risks of claims. It reads no curve.
    class LognormalClaims {
      public:
        //! Each direction has a change for each price. All arguments must outlive this object.
        LognormalClaims(const LognormalTerms&,
                        const SumMethod*,
                        Real shareOfTolerance,
                        RiskLevel,
                        const ShortList<ShortVector>& directions,
                        LognormalRisk& result);

        //! Whether the claim needs no vols, since its variable cannot cross its strike.
        static bool isDecided(const LognormalTerms&, const Claim&);
        //! A claim that is decided, or a swap's.
        void addDecided(const Claim&, bool isSwap);
        /*! A digital is the limit of spreads, each end with its own vols. So it has the smile's
           slope in its price, as its hedge does. */
        void add(const Claim&, const LocalSmiles&, const std::optional<AverageBarrier>& daily);

      private:
        //! One option of the portfolio.
        struct Scenario {
            LognormalSum sum;
            LocalSmiles::Reading reading;
            Real strike = 0.0, rest = 0.0;
            Real weight = 0.0;
        };
        Scenario
        scenario(const LocalSmiles&, const ShortVector& forwards, Real strike, Real weight) const;
        Real deviation(const Scenario&) const;
        Real unit(const Claim&, const Scenario&) const;
        SumBarrier onFixings(const AverageBarrier&) const;
        void addValue(const Claim&, const Scenario&, const SumValues&, bool hasBarrier);
        void addRisk(const Claim&, const LocalSmiles&, const Scenario&, const SumOptionValue&);

        const LognormalTerms& terms_;
        const SumMethod* method_;
        Real shareOfTolerance_;
        RiskLevel risk_;
        const ShortList<ShortVector>& directions_;
        LognormalRisk& result_;
    };

}

#endif
