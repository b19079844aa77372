/*! \file clock.hpp
    \brief year fractions from today, on a curve's day counter
*/

#ifndef ql_ext_pricingengines_contract_clock_hpp
#define ql_ext_pricingengines_contract_clock_hpp

#include <ql_ext/types.hpp>
#include <ql/termstructure.hpp>

namespace QuantLibExt::detail {

    //! The curve may start before or after today.
    class Clock {
      public:
        Clock(const TermStructure& curve, const Date& today);
        Time operator()(const Date& date) const { return sinceReference(date) - origin_; }
        //! Today's time on the curve.
        Time origin() const { return origin_; }
        //! The length of the next so many calendar days.
        Time days(Integer count) const {
            return daysPerYear_ > 0.0 ? count / daysPerYear_ : (*this)(today_ + count);
        }

      private:
        Time sinceReference(const Date&) const;
        DayCounter dayCounter_;
        Real daysPerYear_;
        Date today_, reference_;
#ifdef QL_HIGH_RESOLUTION_DATE
        boost::posix_time::ptime referenceTime_ = reference_.dateTime();
#endif
        Time origin_ = 0.0;
    };

}

#endif
