/*! \file convenienceyieldcurve.hpp
    \brief a forward price curve as a yield curve, for QuantLib's own engines
*/

#ifndef ql_ext_termstructures_convenienceyieldcurve_hpp
#define ql_ext_termstructures_convenienceyieldcurve_hpp

#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>

namespace QuantLibExt {

    //! The convenience yield that a forward curve implies.
    /*! Use it as the dividend yield of a Black-Scholes process whose spot is the forward curve's
        price(0): that process then has the same forwards. The reference date and day counter are
        the forward curve's, and the curve reaches as far as both its inputs do.
    */
    class ConvenienceYieldCurve : public YieldTermStructure {
      public:
        ConvenienceYieldCurve(Handle<ForwardPriceCurve> forwardCurve,
                              Handle<YieldTermStructure> riskFreeCurve);

        DayCounter dayCounter() const override { return forward().dayCounter(); }
        const Date& referenceDate() const override { return forward().referenceDate(); }
        Calendar calendar() const override { return forward().calendar(); }
        Natural settlementDays() const override { return forward().settlementDays(); }
        Date maxDate() const override;
        void update() override { notifyObservers(); }

      protected:
        DiscountFactor discountImpl(Time) const override;

      private:
        const ForwardPriceCurve& forward() const;
        Handle<ForwardPriceCurve> forward_;
        Handle<YieldTermStructure> riskFree_;
    };

}

#endif
