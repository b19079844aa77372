/*! \file meanrevertingforwardpricecurve.hpp
    \brief a forward price curve that reverts from the spot to a level
*/

#ifndef ql_ext_termstructures_meanrevertingforwardpricecurve_hpp
#define ql_ext_termstructures_meanrevertingforwardpricecurve_hpp

#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/quotelist.hpp>

namespace QuantLibExt {

    //! \f$ F(t) = \theta + (S - \theta) e^{-\kappa t} \f$.
    /*! With MeanReversion::additive at the same speed, this is the model of Huang, O'Hara and
        Mataramvura. Its quotes are the spot, the level and the speed.
    */
    class MeanRevertingForwardPriceCurve : public ForwardPriceCurve {
      public:
        MeanRevertingForwardPriceCurve(const Date& referenceDate,
                                       QuoteOrNumber spot,
                                       QuoteOrNumber level,
                                       QuoteOrNumber speed,
                                       const DayCounter& dayCounter);
        MeanRevertingForwardPriceCurve(Natural settlementDays,
                                       const Calendar& calendar,
                                       QuoteOrNumber spot,
                                       QuoteOrNumber level,
                                       QuoteOrNumber speed,
                                       const DayCounter& dayCounter);

        Date maxDate() const override { return Date::maxDate(); }
        std::vector<Time> knots(Time) const override { return {}; }
        std::vector<Real> quoteSensitivities(const std::vector<Time>& times,
                                             const std::vector<Real>& weights) const override;

      protected:
        Real priceImpl(Time) const override;

      private:
        void observe();
        Real decay(Time) const;
        Real level() const;
        Real spot() const;
        Handle<Quote> spot_, level_, speed_;
    };

}

#endif
