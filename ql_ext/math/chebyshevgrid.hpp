/*! \file chebyshevgrid.hpp
    \brief polynomial interpolation on an interval, with an estimate of its error
*/

#ifndef ql_ext_math_chebyshevgrid_hpp
#define ql_ext_math_chebyshevgrid_hpp

#include <ql_ext/types.hpp>
#include <array>

namespace QuantLibExt::detail {

    //! The extrema of a Chebyshev polynomial, both ends included.
    class ChebyshevGrid {
      public:
        static constexpr Size size = 24;
        using Values = std::array<Real, size>;

        ChebyshevGrid(Real lower, Real upper);
        Real point(Size j) const { return points_[j]; }
        //! The polynomial at x is the sum of these times its values at the points.
        Values weights(Real x) const;
        /*! A bound on the error in practice. A smooth function's is about its last coefficient. A
           kink or a jump leaves the last ones level, and the error is about their sum over the
           whole degree. */
        static Real error(const Values&);

      private:
        Values points_{};
    };

}

#endif
