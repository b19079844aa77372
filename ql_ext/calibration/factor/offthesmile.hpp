/*! \file offthesmile.hpp
    \brief quotes that their neighbours contradict
*/

#ifndef ql_ext_calibration_factor_offthesmile_hpp
#define ql_ext_calibration_factor_offthesmile_hpp

#include <ql_ext/math/vectors.hpp>

namespace QuantLibExt::detail {

    /*! The places of the points that lie far off the parabola through their neighbours, with that
        parabola's value there. A smile needs five points to show one. */
    std::vector<std::pair<Size, Real>> offTheSmile(const Vector& positions, const Vector& vols);

}

#endif
