/*! \file neighbours.hpp
    \brief the points between which a value is interpolated
*/

#ifndef ql_ext_math_neighbours_hpp
#define ql_ext_math_neighbours_hpp

#include <ql_ext/types.hpp>
#include <algorithm>
#include <array>
#include <vector>

namespace QuantLibExt::detail {

    //! One point, or two, with shares that add up to one.
    struct Neighbours {
        struct Point {
            Size place;
            Real share;
        };
        static Neighbours alone(Size place) { return {{{{place, 1.0}}}, 1}; }
        const Point* begin() const { return points.data(); }
        const Point* end() const { return points.data() + count; }

        std::array<Point, 2> points;
        Size count;
    };

    //! Linear between rising points, and flat beyond them. The places count from `first`.
    inline Neighbours neighbours(const std::vector<Real>& points, Real x, Size first = 0) {
        const auto next = Size(std::upper_bound(points.begin(), points.end(), x) - points.begin());
        if (next == 0)
            return Neighbours::alone(first);
        const Size last = next - 1;
        if (next == points.size() || x == points[last])
            return Neighbours::alone(first + last);
        const Real share = (x - points[last]) / (points[next] - points[last]);
        return {{{{first + last, 1.0 - share}, {first + next, share}}}, 2};
    }

}

#endif
