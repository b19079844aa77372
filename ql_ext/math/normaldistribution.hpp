/*! \file normaldistribution.hpp
    \brief the standard normal law
*/

#ifndef ql_ext_math_normaldistribution_hpp
#define ql_ext_math_normaldistribution_hpp

#include <ql_ext/types.hpp>
#include <cmath>

namespace QuantLibExt::detail {

    inline Real normalDensity(Real x) {
        return 0.39894228040143268 * std::exp(-0.5 * x * x);
    }

    inline Real normalProbability(Real x) {
        return 0.5 * std::erfc(-0.70710678118654752 * x);
    }

}

#endif
