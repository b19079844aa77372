/*! \file lognormalclaims.hpp
    \brief a contract's claims under a lognormal model, as options on a sum
*/

#ifndef ql_ext_pricingengines_lognormal_lognormalclaims_hpp
#define ql_ext_pricingengines_lognormal_lognormalclaims_hpp

#include <ql_ext/pricingengines/lognormal/quantodrift.hpp>

namespace QuantLibExt::detail {

    //! Undiscounted, for one unit.
    struct LognormalRisk {
        Real value = 0.0, error = 0.0, allowedError = 0.0;
        Real byStrike = 0.0, vega = 0.0, byTime = 0.0, overnight = 0.0;
        ShortVector byForward;
        //! To the random terms' amounts, if they drift.
        ShortVector byAmount;
        //! In the directions of the terms.
        ShortVector gammas;
        //! To the correlations of the drivers.
        Matrix byCorrelation;
        //! By commodity, to its shape's level and decay.
        std::vector<std::pair<Real, Real>> byShape;
        //! For each option that was priced: the derivatives to the vols, and the groups' strikes.
        std::vector<std::pair<ShortVector, ShortVector>> byVolAtStrikes;

        //! Of all but the allowed error.
        void scale(Real factor);
    };

    //! Adds up the values and risks of claims. It reads no curve.
    class LognormalClaims {
      public:
        //! All arguments must outlive this object.
        LognormalClaims(const LognormalTerms&,
                        const QuotedVols&,
                        const std::optional<QuantoDrift>&,
                        const SumMethod&,
                        const Contract&,
                        RiskLevel,
                        LognormalRisk& result);

        //! Whether the claim needs no vols, since its variable cannot cross its strike.
        static bool isDecided(const LognormalTerms&, const Claim&);
        void addDecided(const Claim&);
        //! The claim as it is in the money, on both sides of its strike.
        void addLinear(const Claim&);
        //! After all claims: the risk that they have through the drift.
        void addDriftRisk();
        /*! A digital is the limit of spreads, each end with its own vols. So it has the smile's
            slope in its price, as its hedge does. */
        void add(const Claim&, const LocalSmiles&);
        //! Adds so many times a derivative to a sum's covariances. Returns what the smiles make of
        //! it.
        LocalSmiles::Effects addCovarianceRisk(const CovarianceTable&,
                                               const LocalSmiles&,
                                               const LocalSmiles::Reading&,
                                               const LognormalSum&,
                                               const CovarianceRisk&,
                                               Real weight);

      private:
        //! One option of the portfolio.
        struct Scenario {
            LognormalSum sum;
            LocalSmiles::Reading reading;
            Real rest = 0.0;
            //! The number held, and how it moves with the payoff's strike.
            Real weight = 0.0, weightPerStrike = 0.0;
        };
        //! Where the vols move with the prices, gamma is a difference of values on one grid.
        struct Difference {
            Size held, direction;
            Real step;
            Scenario up, down;
        };
        //! The sum of the random terms' amounts after a step along a direction.
        Real amountsAlong(Size direction, Real step) const;
        //! It starts from the covariances of `nearby`, if that is given.
        Scenario scenario(const LocalSmiles&,
                          const ShortVector& forwards,
                          Real strike,
                          const Scenario* nearby = nullptr) const;
        ShortList<Scenario> spread(const Claim&, const LocalSmiles&, Real halfWidth) const;
        ShortList<Difference> differences(const LocalSmiles&,
                                          const ShortList<Scenario>& held,
                                          const ShortList<SumMove>&,
                                          Real scale) const;
        Real deviation(const Scenario&) const;

        void addValue(const Claim&, const Scenario&, const SumValues&);
        void addRisk(const Claim&, const LocalSmiles&, const Scenario&, const SumOptionValue&);

        const LognormalTerms& terms_;
        const QuotedVols& quoted_;
        const std::optional<QuantoDrift>& drift_;
        const SumMethod& method_;
        Real shareOfTolerance_;
        RiskLevel risk_;
        LognormalRisk& result_;
    };

}

#endif
