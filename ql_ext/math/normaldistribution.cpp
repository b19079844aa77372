#include <ql_ext/math/normaldistribution.hpp>
#include <algorithm>
#include <array>

namespace QuantLibExt::detail {

    // Close points share a Taylor series, whose coefficients are Hermite's polynomials.
    void
    addNormalProbabilities(Real weight, Real sign, Real x, const Vector& shifts, Vector& results) {
        const auto [least, most] = std::minmax_element(shifts.begin(), shifts.end());
        const Real middle = 0.5 * (*least + *most), radius = 0.5 * (*most - *least),
                   centre = sign * (x - middle);
        // Within this reach, thirty terms are enough and none is much above their sum.
        if (shifts.size() < 8 || radius * (1.0 + std::fabs(centre)) > 1.0) {
            for (Size i = 0; i < shifts.size(); ++i)
                results[i] += weight * normalProbability(sign * (x - shifts[i]));
            return;
        }
        std::array<Real, 32> c = {weight * normalProbability(centre),
                                  weight * normalDensity(centre)};
        Size last = 1;
        for (Real power = radius;
             last + 1 < c.size() &&
             (std::fabs(c[last]) + (last > 1 ? std::fabs(c[last - 1]) : 1.0)) * power >
                 1e-17 * std::fabs(c[1]);
             power *= radius, ++last)
            c[last + 1] =
                -(centre * c[last] + Real(last - 1) / Real(last) * c[last - 1]) / Real(last + 1);

        constexpr Size block = 8;
        for (Size first = 0; first < shifts.size(); first += block) {
            const Size count = std::min(block, shifts.size() - first);
            std::array<Real, block> h{}, sums{};
            for (Size i = 0; i < count; ++i)
                h[i] = sign * (middle - shifts[first + i]);
            for (Size p = last + 1; p-- > 0;) {
#pragma omp simd
                for (Size i = 0; i < block; ++i)
                    sums[i] = sums[i] * h[i] + c[p];
            }
            for (Size i = 0; i < count; ++i)
                results[first + i] += sums[i];
        }
    }

}
