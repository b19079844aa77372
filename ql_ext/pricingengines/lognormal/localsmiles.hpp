/*! \file localsmiles.hpp
    \brief the vols that one strike needs, and how they change next to it
*/

#ifndef ql_ext_pricingengines_lognormal_localsmiles_hpp
#define ql_ext_pricingengines_lognormal_localsmiles_hpp

#include <ql_ext/pricingengines/lognormal/smilerule.hpp>

namespace QuantLibExt::detail {

    //! A copy of the surfaces, as a cubic around each level's strike. It refers to no curve.
    class LocalSmiles {
      public:
        //! The terms and the rule must outlive it. `order` is the number of derivatives that
        //! matter.
        LocalSmiles(const LognormalTerms&,
                    const SmileRule&,
                    const LognormalBasketModel&,
                    const Date& today,
                    Real strike,
                    int order);

        //! Throws if a spot's variance falls from one fixing to the next, as no process's can.
        void requireRisingVariance();
        //! Whether any level moves with the prices.
        bool movesWithPrices() const {
            return isSloped_ && (rule_.movesWithPrices() || anyFollows_);
        }

        //! The levels at nearby prices and strikes.
        struct Reading {
            ShortVector levels;
            //! By group.
            ShortVector strikes;
        };
        Reading at(const ShortVector& forwards, Real strike) const;
        //! At today's prices: adds the derivatives to them, and returns that to the strike.
        Real chain(const Reading&,
                   Real strike,
                   const ShortVector& byLevel,
                   ShortVector& byForward) const;
        //! The derivative of a level to the surface's vols.
        Real perVol(Size level) const { return points_[level].perVol; }
        //! By how much a level changes as the fixings up to tomorrow leave the smile's strike to
        //! the rest.
        Real overnight(Size level) const { return points_[level].overnight; }

      private:
        struct Point {
            Real value = 0.0, perVol = 1.0, slope = 0.0, bend = 0.0, twist = 0.0, overnight = 0.0;
            //! Whether its smile moves with its contract's price.
            bool follows = false;
        };
        const LognormalTerms& terms_;
        const SmileRule& rule_;
        ShortVector strikes_;
        ShortList<Point> points_;
        bool isSloped_ = false, anyFollows_ = false;
    };

}

#endif
