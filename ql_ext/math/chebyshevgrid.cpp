#include <ql_ext/math/chebyshevgrid.hpp>
#include <ql/mathconstants.hpp>
#include <cmath>

namespace QuantLibExt::detail {

    namespace {

        constexpr Size gridDegree = ChebyshevGrid::size - 1;

        Real share(Size j) {
            return j == 0 || j == gridDegree ? 0.5 : 1.0;
        }

    }

    ChebyshevGrid::ChebyshevGrid(Real lower, Real upper) {
        for (Size j = 0; j < gridDegree; ++j)
            points_[j] = lower + (upper - lower) *
                                     std::pow(std::sin(0.5 * M_PI * Real(j) / Real(gridDegree)), 2);
        points_[gridDegree] = upper;
    }

    // The barycentric formula.
    ChebyshevGrid::Values ChebyshevGrid::weights(Real x) const {
        Values result{};
        Real total = 0.0;
        for (Size j = 0; j < size; ++j) {
            if (x == points_[j]) {
                result = {};
                result[j] = 1.0;
                return result;
            }
            total += result[j] = (j % 2 == 0 ? share(j) : -share(j)) / (x - points_[j]);
        }
        for (Real& weight : result)
            weight *= 1.0 / total;
        return result;
    }

    Real ChebyshevGrid::error(const Values& values) {
        constexpr Size last = 4;
        static const auto cosines = [] {
            std::array<Values, last> table{};
            for (Size k = 0; k < last; ++k)
                for (Size j = 0; j < size; ++j)
                    table[k][j] = 2.0 / Real(gridDegree) * share(j) *
                                  std::cos(M_PI * Real(j * (gridDegree - k)) / Real(gridDegree));
            return table;
        }();
        Real total = 0.0;
        for (const Values& row : cosines) {
            Real coefficient = 0.0;
            for (Size j = 0; j < size; ++j)
                coefficient += row[j] * values[j];
            total += std::fabs(coefficient);
        }
        return total * Real(size) / Real(last);
    }

}
