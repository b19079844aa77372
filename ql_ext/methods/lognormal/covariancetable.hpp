/*! \file covariancetable.hpp
    \brief the covariances of fixings on futures and spots, and their derivatives
*/

#ifndef ql_ext_methods_lognormal_covariancetable_hpp
#define ql_ext_methods_lognormal_covariancetable_hpp

#include <ql_ext/methods/lognormal/fixingproducts.hpp>
#include <ql_ext/methods/lognormal/samuelsonshape.hpp>

namespace QuantLibExt::detail {

    //! Builds a LognormalSum's covariances from `levels`: the futures' Black vols and the spots'
    //! variances.
    struct CovarianceTable {
        //! One Brownian motion, with its vol.
        struct Driver {
            Size commodity = 0;
            //! Of a futures contract. Without a level its vol is one, and its fixings have scales.
            Size level = none;
            Time expiry = 0.0, optionExpiry = 0.0;
            //! Of a spot: the times of its fixings, and the level that is its variance up to each.
            ShortList<std::pair<Time, Size>> knots = {};
            Time lastFixing = 0.0;
            bool isSpot() const { return !knots.empty(); }
        };
        struct Derivatives {
            ShortVector byLevel;
            //! To each entry of `correlations`, if they are asked for.
            Matrix byCorrelation;
            //! Time passes with the Black vols fixed.
            Real byTime = 0.0;
        };

        //! By commodity.
        ShortList<SamuelsonShape> shapes;
        ShortList<Driver> drivers;

        //! Of the drivers; empty for perfect correlation.
        Matrix correlations;
        //! Of each fixing, in rising order: its time, its driver and, if any has one, its scale's
        //! level.
        ShortList<Time> times;
        ShortList<Size> contracts, scaleLevels;
        //! If there are any, the sum's terms are these, and not the fixings themselves.
        FixingProducts products;

        //! Sets all of the sum but its amounts.
        void fill(const ShortVector& levels, LognormalSum&) const;
        //! The same, more quickly, from a sum that was filled at other levels.
        void refill(const ShortVector& levels,
                    const ShortVector& before,
                    const LognormalSum& filled,
                    LognormalSum&) const;
        Derivatives
        chain(const ShortVector& levels, const CovarianceRisk&, bool toCorrelations) const;
        //! To the level and to the decay of a commodity's shape, which must have a decay. The sum
        //! is as fill() left it.
        std::pair<Real, Real> byShape(Size commodity,
                                      const ShortVector& levels,
                                      const LognormalSum&,
                                      const CovarianceRisk&) const;

      private:
        void fillFixings(const ShortVector& levels, LognormalSum&) const;
        Derivatives
        chainFixings(const ShortVector& levels, const CovarianceRisk&, bool toCorrelations) const;
    };

}

#endif
