/*! \file shortlist.hpp
    \brief lists that are seldom longer than a month's fixings
*/

#ifndef ql_ext_math_shortlist_hpp
#define ql_ext_math_shortlist_hpp

#include <ql_ext/math/vectors.hpp>
#include <ql_ext/utilities/recycling.hpp>

namespace QuantLibExt::detail {

    /*! A lognormal price makes a hundred lists, for which the heap would take an eighth of its
       time. Boost's small_vector does not help: QuantLib turns on its assertions, which stop loops
       from being vectorised. */
    template <class T>
    using ShortList = std::vector<T, Recycling<T>>;
    using ShortVector = ShortList<Real>;

}

#endif
