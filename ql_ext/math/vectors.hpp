/*! \file vectors.hpp
    \brief sums and products of lists of numbers
*/

#ifndef ql_ext_math_vectors_hpp
#define ql_ext_math_vectors_hpp

#include <ql_ext/types.hpp>
#include <vector>

namespace QuantLibExt::detail {

    using Vector = std::vector<Real>;

    template <class List>
    Real dot(const List& a, const List& b) {
        Real sum = 0.0;
        const Size size = a.size();
        const Real *x = a.data(), *y = b.data();
#pragma omp simd reduction(+ : sum)
        for (Size i = 0; i < size; ++i)
            sum += x[i] * y[i];
        return sum;
    }

    template <class List>
    void addMultiple(List& target, Real factor, const List& source) {
        for (Size i = 0; i < target.size(); ++i)
            target[i] += factor * source[i];
    }

    //! Element by element.
    template <class List>
    const List& setProduct(List& target, const List& a, const List& b) {
        target.resize(a.size());
        for (Size i = 0; i < a.size(); ++i)
            target[i] = a[i] * b[i];
        return target;
    }

}

#endif
