/*! \file vectors.hpp
    \brief sums and products of lists of numbers
*/

#ifndef ql_ext_math_vectors_hpp
#define ql_ext_math_vectors_hpp

#include <ql_ext/types.hpp>
#include <vector>

namespace QuantLibExt::detail {

    using Vector = std::vector<Real>;

    inline Real dot(const Vector& a, const Vector& b) {
        Real sum = 0.0;
        const Size size = a.size();
#pragma omp simd reduction(+ : sum)
        for (Size i = 0; i < size; ++i)
            sum += a[i] * b[i];
        return sum;
    }

    inline void addMultiple(Vector& target, Real factor, const Vector& source) {
        for (Size i = 0; i < target.size(); ++i)
            target[i] += factor * source[i];
    }

    //! Element by element.
    inline const Vector& setProduct(Vector& target, const Vector& a, const Vector& b) {
        target.resize(a.size());
        for (Size i = 0; i < a.size(); ++i)
            target[i] = a[i] * b[i];
        return target;
    }

}

#endif
