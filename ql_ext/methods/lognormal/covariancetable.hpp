/*! \file covariancetable.hpp
    \brief the covariances of fixings on futures and spots, and their derivatives
*/

#ifndef ql_ext_methods_lognormal_covariancetable_hpp
#define ql_ext_methods_lognormal_covariancetable_hpp

#include <ql_ext/math/constants.hpp>
#include <ql_ext/methods/lognormal/lognormalsum.hpp>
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
            bool isSpot() const { return !knots.empty(); }
        };
        //! The log of a price is one driver's, plus another's if it is converted.
        struct Column {
            Size driver, exchangeRate = none;
            Time lastFixing = 0.0;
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
        ShortList<Column> columns;
        //! Of the drivers; empty for perfect correlation.
        Matrix correlations;
        //! Of each fixing, in rising order: its time, its column and, if any has one, its scale's
        //! level.
        ShortList<Time> times;
        ShortList<Size> contracts, scaleLevels;

        //! Sets all of the sum but its amounts.
        void fill(const ShortVector& levels, LognormalSum&) const;
        Derivatives
        chain(const ShortVector& levels, const CovarianceRisk&, bool toCorrelations) const;
        //! To the level and to the decay of a commodity's shape, which must have a decay. The sum
        //! is as fill() left it.
        std::pair<Real, Real> byShape(Size commodity,
                                      const ShortVector& levels,
                                      const LognormalSum&,
                                      const CovarianceRisk&) const;
    };

}

#endif
