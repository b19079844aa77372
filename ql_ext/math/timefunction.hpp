/*! \file timefunction.hpp
    \brief a function of time with its knots
*/

#ifndef ql_ext_math_timefunction_hpp
#define ql_ext_math_timefunction_hpp

#include <ql_ext/types.hpp>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

namespace QuantLibExt {

    //! A function of the year fraction that is smooth between its knots.
    /*! List every kink and step among the knots: a short feature that lies between unlisted
        knots can go unseen.
    */
    struct TimeFunction {
        //! A constant.
        TimeFunction(Real constant = 0.0) : value([constant](Time) { return constant; }) {}
        //! Any callable that maps a time to a number.
        template <class F, class = std::enable_if_t<std::is_invocable_r_v<Real, F, Time>>>
        TimeFunction(F function, std::vector<Time> knotTimes = {}, Time today = 0.0)
        : value(std::move(function)), knots(std::move(knotTimes)), origin(today) {}

        std::function<Real(Time)> value;
        std::vector<Time> knots;
        //! Today, on the time axis of #value and #knots.
        Time origin = 0.0;
    };

}

#endif
