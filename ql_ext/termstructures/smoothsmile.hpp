/*! \file smoothsmile.hpp
    \brief a smooth curve through the vols of one expiry
*/

#ifndef ql_ext_termstructures_smoothsmile_hpp
#define ql_ext_termstructures_smoothsmile_hpp

#include <ql_ext/types.hpp>
#include <ql/math/interpolation.hpp>
#include <vector>

namespace QuantLibExt::detail {

    /*! A natural cubic spline. Beyond the last point it keeps its slope at first, and levels off as
       a hyperbolic tangent, so that it has two continuous derivatives everywhere. */
    class SmoothSmile {
      public:
        //! The points must rise.
        SmoothSmile(std::vector<Real> points, std::vector<Real> vols);
        SmoothSmile(const SmoothSmile&) = delete;
        SmoothSmile& operator=(const SmoothSmile&) = delete;

        Real operator()(Real x) const;

      private:
        std::vector<Real> points_, vols_;
        Interpolation spline_;
    };

}

#endif
