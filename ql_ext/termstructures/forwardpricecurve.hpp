/*! \file forwardpricecurve.hpp
    \brief the base class of forward price curves
*/

#ifndef ql_ext_termstructures_forwardpricecurve_hpp
#define ql_ext_termstructures_forwardpricecurve_hpp

#include <ql_ext/termstructures/deterministiccurve.hpp>

namespace QuantLibExt {

    //! Today's forward price for each delivery date. The spot is price(0).
    class ForwardPriceCurve : public DeterministicCurve {
      public:
        using DeterministicCurve::DeterministicCurve;

        Real price(const Date& date, bool extrapolate = false) const {
            return priceImpl(checkedTime(date, extrapolate));
        }
        Real price(Time t, bool extrapolate = false) const {
            return priceImpl(checkedTime(t, extrapolate));
        }

      protected:
        //! The range has been checked: extrapolate if need be.
        virtual Real priceImpl(Time) const = 0;
    };

}

#endif
