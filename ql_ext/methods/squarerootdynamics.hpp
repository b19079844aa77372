/*! \file squarerootdynamics.hpp
    \brief the square-root jump model on year fractions
*/

#ifndef ql_ext_methods_squarerootdynamics_hpp
#define ql_ext_methods_squarerootdynamics_hpp

#include <ql_ext/math/timefunction.hpp>
#include <ql_ext/methods/jumpsize.hpp>
#include <ql_ext/methods/meanreversion.hpp>
#include <ql/shared_ptr.hpp>

namespace QuantLibExt {

    //! What a SquareRootJumpProcess says, as functions of the year fraction from today.
    struct SquareRootDynamics {
        TimeFunction forward;
        TimeFunction volatility;
        MeanReversion meanReversion = {};
        //! Without a jump size there are no jumps.
        ext::shared_ptr<JumpSize> jumpSize = {};
        //! Jumps arrive at the rate intensity(t) + intensityPerPrice S.
        TimeFunction intensity = {};
        Real intensityPerPrice = 0.0;
    };

}

#endif
