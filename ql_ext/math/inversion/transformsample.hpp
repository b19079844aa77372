/*! \file transformsample.hpp
    \brief one value of a log-transform
*/

#ifndef ql_ext_math_inversion_transformsample_hpp
#define ql_ext_math_inversion_transformsample_hpp

#include <array>
#include <complex>

namespace QuantLibExt::detail {

    using Complex = std::complex<double>;

    struct TransformSample {
        Complex z;
        Complex value;
        //! An estimate of the value's absolute error. It may be infinite or NaN.
        double error = 0.0;
        //! For a probe on the real axis: whether the expectation exists.
        bool exists = true;
        //! By-products for the transform's owner; inversions only pass them on.
        std::array<Complex, 7> extras;
    };

}

#endif
