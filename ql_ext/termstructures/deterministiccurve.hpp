/*! \file deterministiccurve.hpp
    \brief what forward price curves and parameter curves have in common
*/

#ifndef ql_ext_termstructures_deterministiccurve_hpp
#define ql_ext_termstructures_deterministiccurve_hpp

#include <ql_ext/types.hpp>
#include <ql/termstructure.hpp>
#include <algorithm>
#include <vector>

namespace QuantLibExt {

    //! A term structure of numbers that tells the engines where it bends and what moves it.
    class DeterministicCurve : public TermStructure {
      public:
        using TermStructure::TermStructure;

        //! The times at which the curve may have a kink or a step, at least up to `until`.
        /*! The default is every day, which is safe for any curve that is built on dates.
            Overriding it makes the transform engines many times faster.
        */
        virtual std::vector<Time> knots(Time until) const;

        //! The derivatives of the sum of weights[i] curve(times[i]) to each of the curve's quotes.
        /*! They come in the order in which the quotes were given. The default has no quotes. */
        virtual std::vector<Real> quoteSensitivities(const std::vector<Time>& times,
                                                     const std::vector<Real>& weights) const;
        //! The contract or pillar of each quote, for Risk's labels; by default they have none.
        virtual std::vector<Date> quoteDates() const { return {}; }

        //! Before this time the curve is continued flat. It matters if the curve starts after
        //! today.
        virtual Time earliestTime() const { return 0.0; }

      protected:
        //! Checks the range. With `extrapolate`, it includes the times before the reference date.
        Time checkedTime(Time t, bool extrapolate) const {
            if (extrapolate && t < 0.0)
                return std::max(t, earliestTime());
            checkRange(t, extrapolate);
            return t;
        }
        Time checkedTime(const Date&, bool extrapolate) const;
    };

}

#endif
