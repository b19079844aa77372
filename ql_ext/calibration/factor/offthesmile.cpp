#include <ql_ext/calibration/factor/offthesmile.hpp>
#include <ql_ext/math/constants.hpp>
#include <ql/math/matrixutilities/qrdecomposition.hpp>
#include <algorithm>
#include <numeric>

namespace QuantLibExt::detail {

    namespace {

        // The parabola through the nearest four of the other points, at this one's position.
        Real predicted(const Vector& positions,
                       const Vector& vols,
                       std::vector<Size> others,
                       Size point) {
            others.erase(std::find(others.begin(), others.end(), point));
            const auto distance = [&](Size i) { return positions[i] - positions[point]; };
            std::sort(others.begin(), others.end(), [&](Size i, Size j) {
                return std::fabs(distance(i)) < std::fabs(distance(j));
            });
            Matrix powers(4, 3);
            Array values(4);
            for (Size k = 0; k < 4; ++k) {
                for (Size power = 0; power < 3; ++power)
                    powers[k][power] = std::pow(distance(others[k]), power);
                values[k] = vols[others[k]];
            }
            return qrSolve(powers, values)[0];
        }

    }

    // A bad quote also spoils its neighbours' parabolas, by less: so take out the worst, and look
    // again.
    std::vector<std::pair<Size, Real>> offTheSmile(const Vector& positions, const Vector& vols) {
        std::vector<Size> sound(positions.size());
        std::iota(sound.begin(), sound.end(), 0);
        std::sort(sound.begin(), sound.end(),
                  [&](Size i, Size j) { return positions[i] < positions[j]; });
        std::vector<std::pair<Size, Real>> found;
        while (sound.size() >= 5) {
            // A sound smile keeps within a few percent of the vol, and the more so the denser it
            // is.
            Real worst = sound.size() < 9 ? 0.06 : 0.03;
            std::pair<Size, Real> culprit = {none, 0.0};
            // At the ends there is only extrapolation to go by; the fit's own loss looks after
            // those.
            for (Size k = 1; k + 1 < sound.size(); ++k) {
                const Real vol = predicted(positions, vols, sound, sound[k]),
                           miss = std::fabs(vols[sound[k]] - vol) / vols[sound[k]];
                if (miss > worst && vol > 0.0) {
                    worst = miss;
                    culprit = {sound[k], vol};
                }
            }
            if (culprit.first == none)
                break;
            // It may be the end next to it that is off. Then the rest agree without that end.
            const bool first = culprit.first == sound[1],
                       last = culprit.first == sound[sound.size() - 2];
            if ((first || last) && sound.size() > 5) {
                std::vector<Size> rest(sound.begin() + (first ? 1 : 0),
                                       sound.end() - (first ? 0 : 1));
                const Size end = first ? sound.front() : sound.back();
                if (std::fabs(predicted(positions, vols, rest, culprit.first) /
                                  vols[culprit.first] -
                              1.0) < 0.5 * worst)
                    culprit = {end, predicted(positions, vols, sound, end)};
            }
            found.push_back(culprit);
            sound.erase(std::find(sound.begin(), sound.end(), culprit.first));
        }
        return found;
    }

}
