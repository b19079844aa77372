/*! \file deltastrike.hpp
    \brief the strike that a quote by delta stands for
*/

#ifndef ql_ext_termstructures_deltastrike_hpp
#define ql_ext_termstructures_deltastrike_hpp

#include <ql_ext/types.hpp>
#include <ql/errors.hpp>
#include <ql/math/distributions/normaldistribution.hpp>

namespace QuantLibExt::detail {

    //! The strike over the forward, for an undiscounted forward delta that is negative for a put.
    inline Real moneynessOfDelta(Real delta, Real deviation) {
        QL_REQUIRE(
            std::fabs(delta) < 1.0 && delta != 0.0,
            "a delta (" << delta
                        << ") must be between 0 and 1 for a call, or between -1 and 0 for a put");
        // One plus a far put's delta would have none of its digits.
        const Real side = delta > 0.0 ? 1.0 : -1.0,
                   d1 = side * InverseCumulativeNormal::standard_value(side * delta);
        return std::exp(deviation * (0.5 * deviation - d1));
    }

}

#endif
