/*! \file checks.hpp
    \brief input checks whose messages name the input and its value
*/

#ifndef ql_ext_utilities_checks_hpp
#define ql_ext_utilities_checks_hpp

#include <ql_ext/types.hpp>
#include <ql/errors.hpp>
#include <cmath>

namespace QuantLibExt::detail {

    inline Real finite(const char* name, Real value) {
        QL_REQUIRE(std::isfinite(value), name << " (" << value << ") must be a finite number");
        return value;
    }

    inline Real nonNegative(const char* name, Real value) {
        QL_REQUIRE(finite(name, value) >= 0.0, name << " (" << value << ") must not be negative");
        return value;
    }

    inline Real positive(const char* name, Real value) {
        QL_REQUIRE(finite(name, value) > 0.0, name << " (" << value << ") must be positive");
        return value;
    }

    //! A tolerance that is a fraction. A large one is most likely a count, given in its place.
    inline Real fractionalTolerance(Real value) {
        QL_REQUIRE(
            positive("the tolerance", value) < 1.0,
            "the tolerance ("
                << value
                << ") must be below 1: it is a fraction of the price, not a number of points");
        return value;
    }

}

#endif
