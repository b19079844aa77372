/*! \file vectorexp.hpp
    \brief the exponentials of many numbers
*/

#ifndef ql_ext_math_vectorexp_hpp
#define ql_ext_math_vectorexp_hpp

#include <complex>
#include <cstddef>

namespace QuantLibExt::detail {

    //! Sets each modulus to that of exp(value), and each value to exp(value).
    void exponentiate(std::complex<double>* values, double* moduli, std::size_t count);

    //! Sets each value to exp(value), which is infinite from 706 on.
    void exponentiate(double* values, std::size_t count);
    //! The same for exp(value) - 1.
    void exponentiateLessOne(double* values, std::size_t count);

}

#endif
