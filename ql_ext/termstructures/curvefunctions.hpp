/*! \file curvefunctions.hpp
    \brief curves as functions of the time from today
*/

#ifndef ql_ext_termstructures_curvefunctions_hpp
#define ql_ext_termstructures_curvefunctions_hpp

#include <ql_ext/math/timefunction.hpp>
#include <ql_ext/termstructures/forwardpricecurve.hpp>
#include <ql_ext/termstructures/parametercurve.hpp>
#include <ql/handle.hpp>

namespace QuantLibExt::detail {

    Time timeOfToday(const TermStructure&, const Date& today);

    //! The forward curve, which must reach the horizon.
    TimeFunction forwardFunction(const Handle<ForwardPriceCurve>&, const Date& today, Time horizon);

    //! A parameter's curve, which must measure time as the forward curve does. Errors call it by
    //! `name`.
    TimeFunction parameterFunction(const Handle<ParameterCurve>&,
                                   const char* name,
                                   const ForwardPriceCurve&,
                                   const Date& today,
                                   Time horizon);

}

#endif
