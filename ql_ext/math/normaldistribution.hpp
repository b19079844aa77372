/*! \file normaldistribution.hpp
    \brief the standard normal law, at one point or at many close ones
*/

#ifndef ql_ext_math_normaldistribution_hpp
#define ql_ext_math_normaldistribution_hpp

#include <ql_ext/math/vectors.hpp>
#include <cmath>

namespace QuantLibExt::detail {

    inline Real normalDensity(Real x) {
        return 0.39894228040143268 * std::exp(-0.5 * x * x);
    }

    inline Real normalProbability(Real x) {
        return 0.5 * std::erfc(-0.70710678118654752 * x);
    }

    //! Adds weight N(sign (x - shifts[i])) to each result. The sign is 1 or -1.
    void
    addNormalProbabilities(Real weight, Real sign, Real x, const Vector& shifts, Vector& results);

}

#endif
