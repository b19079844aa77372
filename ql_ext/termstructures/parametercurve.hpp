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
            return valueImpl(checkedTime(date, extrapolate));
        }
        Real value(Time t, bool extrapolate = false) const {
            return valueImpl(checkedTime(t, extrapolate));
        }

        //! For a parameter that may be negative, as a loading may. It extrapolates.
        Real signedValue(Time t) const { return signedValueImpl(checkedTime(t, true)); }

      protected:
        //! The range has been checked: extrapolate if need be.
        virtual Real valueImpl(Time) const = 0;
        virtual Real signedValueImpl(Time t) const { return valueImpl(t); }
    };

}

#endif
