/*! \file carryforwardpricecurve.hpp
    \brief a forward price curve from spot, rate and convenience yield
*/

#ifndef ql_ext_termstructures_carryforwardpricecurve_hpp
#define ql_ext_termstructures_carryforwardpricecurve_hpp

#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/quotelist.hpp>
#include <ql/termstructures/yieldtermstructure.hpp>

namespace QuantLibExt {

    //! \f$ F(t) = S \, e^{(r - c) t} \f$, from a spot quote and two yield curves.
    /*! The spot is today's, so the reference date is always the evaluation date; the yield curves
        may start on other dates. It reaches as far as both of them do. Its only quote is the spot.
    */
    class CarryForwardPriceCurve : public ForwardPriceCurve {
      public:
        /*! The day counter is the risk-free curve's unless given. The three day counters must be
            the same, except that Actual/360 and Actual/365 (Fixed) can be mixed. */
        CarryForwardPriceCurve(QuoteOrNumber spot,
                               Handle<YieldTermStructure> riskFreeCurve,
                               Handle<YieldTermStructure> convenienceYieldCurve,
                               const DayCounter& dayCounter = DayCounter());

        DayCounter dayCounter() const override;
        Date maxDate() const override;
        std::vector<Time> knots(Time until) const override;
        std::vector<Real> quoteSensitivities(const std::vector<Time>& times,
                                             const std::vector<Real>& weights) const override;

      protected:
        Real priceImpl(Time) const override;

      private:
        class Carry;
        const Carry& carry() const;
        Handle<Quote> spot_;
        ext::shared_ptr<Carry> carry_;
    };

}

#endif
