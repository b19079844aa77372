/*! \file constants.hpp
    \brief numbers that the numerical code shares
*/

#ifndef ql_ext_math_constants_hpp
#define ql_ext_math_constants_hpp

#include <ql_ext/types.hpp>
#include <limits>

namespace QuantLibExt::detail {

    constexpr Real infinity = std::numeric_limits<Real>::infinity();
    constexpr Real notANumber = std::numeric_limits<Real>::quiet_NaN();
    constexpr Real epsilon = std::numeric_limits<Real>::epsilon();
    constexpr Real pi = 3.14159265358979323846;
    //! An index that points to nothing.
    constexpr Size none = std::numeric_limits<Size>::max();

}

#endif
