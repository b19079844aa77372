/*! \file smilerule.hpp
    \brief the strike at which each contract's smile is read
*/

#ifndef ql_ext_pricingengines_lognormal_smilerule_hpp
#define ql_ext_pricingengines_lognormal_smilerule_hpp

#include <ql_ext/pricingengines/lognormal/lognormalterms.hpp>

namespace QuantLibExt::detail {

    /*! A commodity's long contracts form one group, and its short ones another. All groups move by
       the same share of their price, the long ones one way and the short ones the other, until the
        payoff's variable meets the strike. A group's smiles are read at its average price then.

        For an outright this is the level that the random fixings must average. An exchange rate
       that only converts stays at its forward, and normal prices move by the same amount.
    */
    class SmileRule {
      public:
        //! The terms must outlive it.
        explicit SmileRule(const LognormalTerms&);

        Size groupOf(const LognormalTerms::Level& level) const { return groups_[level.price]; }
        //! Whether any strike moves with the prices.
        bool movesWithPrices() const { return moves_; }

        //! By group. Fixings up to `from` count as known, and a group that has no others gets a
        //! NaN.
        ShortVector strikes(const ShortVector& forwards, Real strike, Time from = 0.0) const;
        //! Adds the derivatives to the prices, and returns that to the strike.
        Real chain(const ShortVector& forwards,
                   Real strike,
                   const ShortVector& byGroup,
                   ShortVector& byForward) const;

      private:
        //! Sums over a group's fixings of their absolute weights, those times the prices, and the
        //! weights.
        struct Group {
            Real weight = 0.0, value = 0.0, net = 0.0;
        };
        struct Totals {
            ShortList<Group> groups;
            Real gap, gross = 0.0;
        };
        Totals totals(const ShortVector& forwards, Real strike, Time from) const;
        //! What a price moves by, for each unit of the common move.
        Real sizeOf(const ShortVector& forwards, Size price) const {
            return terms_.additive ? 1.0 : forwards[price] + terms_.prices[price].shift;
        }

        const LognormalTerms& terms_;
        ShortList<Size> groups_;
        bool moves_ = false;
    };

}

#endif
