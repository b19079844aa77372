/*! \file parametercurve.hpp
    \brief the base class of curves of volatility and jump intensity
*/

#ifndef ql_ext_termstructures_parametercurve_hpp
#define ql_ext_termstructures_parametercurve_hpp

#include <ql_ext/termstructures/deterministiccurve.hpp>

namespace QuantLibExt {

    //! The instantaneous value of a model parameter: a volatility or a jump intensity.
    class ParameterCurve : public DeterministicCurve {
      public:
        using DeterministicCurve::DeterministicCurve;

        Real value(const Date& date, bool extrapolate = false) const {
            checkRange(date, extrapolate);
            return valueImpl(timeFromReference(date));
        }
        Real value(Time t, bool extrapolate = false) const {
            checkRange(t, extrapolate);
            return valueImpl(t);
        }

      protected:
        //! The range has been checked: extrapolate if need be.
        virtual Real valueImpl(Time) const = 0;
    };

}

#endif
