/*! \file complexexp.hpp
    \brief the exponential of many complex numbers
*/

#ifndef ql_ext_math_complexexp_hpp
#define ql_ext_math_complexexp_hpp

#include <complex>
#include <cstddef>

namespace QuantLibExt::detail {

    //! Sets each modulus to that of exp(value), and each value to exp(value).
    void exponentiate(std::complex<double>* values, double* moduli, std::size_t count);

}

#endif
