/*! \file squarerootvolatilitycurve.hpp
    \brief square-root volatilities from Black volatilities, by a quick rule
*/

#ifndef ql_ext_termstructures_squarerootvolatilitycurve_hpp
#define ql_ext_termstructures_squarerootvolatilitycurve_hpp

#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/parametercurve.hpp>
#include <ql/handle.hpp>

namespace QuantLibExt {

    //! \f$ \sigma(t) = \sigma_{Black}(t) \sqrt{S} \f$, with S the forward curve's spot.
    /*! This is the rule of Fusai, Marena and Roncoroni (2008) for instantaneous vols, such as
        monthly historical ones. To match implied vols exactly, use bootstrapVolatility().
        Its quotes are those of the Black curve.
    */
    class SquareRootVolatilityCurve : public ParameterCurve {
      public:
        SquareRootVolatilityCurve(Handle<ParameterCurve> blackVolatility,
                                  Handle<ForwardPriceCurve> forwardCurve);

        DayCounter dayCounter() const override { return black().dayCounter(); }
        const Date& referenceDate() const override { return black().referenceDate(); }
        Calendar calendar() const override { return black().calendar(); }
        Natural settlementDays() const override { return black().settlementDays(); }
        Date maxDate() const override;
        Time earliestTime() const override { return black().earliestTime(); }
        std::vector<Date> quoteDates() const override { return black().quoteDates(); }
        //! The curve whose spot scales the vols.
        const Handle<ForwardPriceCurve>& forwardCurve() const { return forward_; }
        std::vector<Time> knots(Time until) const override { return black().knots(until); }
        std::vector<Real> quoteSensitivities(const std::vector<Time>& times,
                                             const std::vector<Real>& weights) const override;

      protected:
        Real valueImpl(Time t) const override { return black().value(t, true) * rootOfSpot(); }

      private:
        const ParameterCurve& black() const;
        Real rootOfSpot() const;
        Handle<ParameterCurve> black_;
        Handle<ForwardPriceCurve> forward_;
    };

}

#endif
