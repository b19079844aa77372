/*! \file localsmiles.hpp
    \brief the vols that one strike needs, and how they change next to it
*/

#ifndef ql_ext_pricingengines_lognormal_localsmiles_hpp
#define ql_ext_pricingengines_lognormal_localsmiles_hpp

#include <ql_ext/pricingengines/lognormal/quotedvols.hpp>
#include <ql_ext/pricingengines/lognormal/smilerule.hpp>

namespace QuantLibExt::detail {

    //! A copy of the smiles, as a cubic around the strike at which each is read. It refers to no
    //! curve.
    class LocalSmiles {
      public:
        //! The first three arguments must outlive it. `order` is the number of derivatives that
        //! matter.
        LocalSmiles(
            const LognormalTerms&, const SmileRule&, const QuotedVols&, Real strike, int order);

        //! Throws if a spot's variance falls from one fixing to the next, as no process's can.
        void requireRisingVariance();
        //! Whether any level moves with the prices.
        bool movesWithPrices() const { return movesWithPrices_; }

        //! The levels at nearby prices and strikes.
        struct Reading {
            ShortVector levels, vols;
            //! By group.
            ShortVector strikes;
            Real strike;
        };
        Reading at(const ShortVector& forwards, Real strike) const;

        //! What the smiles add to the derivatives of a value.
        struct Effects {
            Real byStrike = 0.0, vega = 0.0, byTime = 0.0;
            //! As the fixings up to tomorrow leave the smile's strike to the rest.
            Real overnight = 0.0;
        };
        //! At today's prices, from the derivatives to the vols. It adds those to the prices.
        Effects chain(const Reading&, const ShortVector& byVol, ShortVector& byForward) const;

      private:
        struct Cubic {
            const QuotedVols::Part* part;
            Size group;
            Real slope, bend = 0.0, twist = 0.0;
        };
        void addCubic(const QuotedVols::Part&, Size group, Real vol, int order);
        //! On each vol, if the payoff had this strike.
        ShortList<Effects> effectsAt(Real strike) const;

        const LognormalTerms& terms_;
        const SmileRule& rule_;
        const QuotedVols& quoted_;
        Reading centre_;
        //! Of the parts that have a slope.
        ShortList<Cubic> cubics_;
        bool movesWithPrices_ = false;
        //! At the strike or, for a digital, a step below it and a step above.
        ShortList<Effects> effects_, nextEffects_;
        Real strikeStep_ = 0.0;
    };

}

#endif
