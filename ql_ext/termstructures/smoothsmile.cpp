#include <ql_ext/termstructures/smoothsmile.hpp>
#include <ql/math/interpolations/cubicinterpolation.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    SmoothSmile::SmoothSmile(std::vector<Real> points, std::vector<Real> vols)
    : points_(std::move(points)), vols_(std::move(vols)) {
        if (points_.size() > 1)
            spline_ = Cubic(CubicInterpolation::Spline, false)
                          .interpolate(points_.begin(), points_.end(), vols_.begin());
    }

    Real SmoothSmile::operator()(Real x) const {
        if (points_.size() < 2)
            return vols_.front();
        const Real inside = std::clamp(x, points_.front(), points_.back()), vol = spline_(inside);
        if (x == inside)
            return vol;
        // A wing rises by its slope times half the quoted range, or falls by half its vol at most.
        const Real slope = spline_.derivative(inside), beyond = x - inside;
        Real width = 0.5 * (points_.back() - points_.front());
        if (slope * beyond < 0.0)
            width = std::min(width, 0.5 * vol / std::fabs(slope));
        return width > 0.0 ? vol + slope * width * std::tanh(beyond / width) : vol;
    }

}
