/*! \file futuresvolatilitysurface.hpp
    \brief Black vols quoted per futures contract and strike
*/

#ifndef ql_ext_termstructures_futuresvolatilitysurface_hpp
#define ql_ext_termstructures_futuresvolatilitysurface_hpp

#include <ql_ext/termstructures/quotelist.hpp>
#include <ql/termstructures/volatility/equityfx/blackvoltermstructure.hpp>

namespace QuantLibExt {

    //! Live vols of options on futures, with a smile for each expiry.
    /*! Each expiry is another contract, so total variance need not rise. The vol is linear in the
        strike and between expiries, and flat beyond the quoted strikes, before the first expiry
        and, if extrapolation is enabled, after the last. Expiries before the reference date are
        ignored.
    */
    class FuturesVolatilitySurface : public BlackVolatilityTermStructure {
      public:
        //! The quotes for one expiry. A single vol needs no strike.
        struct Smile {
            Date expiry;
            QuoteList volatilities;
            std::vector<Real> strikes = {};
        };

        FuturesVolatilitySurface(const Date& referenceDate,
                                 std::vector<Smile> smiles,
                                 const DayCounter& dayCounter);
        FuturesVolatilitySurface(Natural settlementDays,
                                 const Calendar& calendar,
                                 std::vector<Smile> smiles,
                                 const DayCounter& dayCounter);

        Date maxDate() const override { return smiles_.back().expiry; }
        Real minStrike() const override { return QL_MIN_REAL; }
        Real maxStrike() const override { return QL_MAX_REAL; }

        //! The derivatives of the sum of weights[i] blackVol(dates[i], strike) to the quotes, smile
        //! by smile.
        std::vector<Real> quoteSensitivities(const std::vector<Date>& dates,
                                             Real strike,
                                             const std::vector<Real>& weights) const;

      protected:
        Volatility blackVolImpl(Time, Real strike) const override;

      private:
        void observe();
        template <class Visitor>
        void blend(Time, Real strike, const Visitor&) const;
        std::vector<Smile> smiles_;
        //! Of the smiles that have not expired.
        mutable std::vector<Time> times_;
        mutable Date timesFrom_;
    };

}

#endif
