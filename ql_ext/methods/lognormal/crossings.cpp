#include <ql_ext/methods/lognormal/crossings.hpp>
#include <ql_ext/math/constants.hpp>
#include <ql_ext/math/vectorexp.hpp>
#include <ql_ext/methods/lognormal/fixingloops.hpp>
#include <algorithm>
#include <cmath>

namespace QuantLibExt::detail {

    namespace {

        // The normal density is zero in double precision beyond this.
        constexpr Real farthest = 39.0;
        // A scan leaves out a probability of 1e-15. Between its points m turns once at most, since
        // it is a sum of a few distinct exponentials.
        constexpr Real scanReach = 8.0, scanStep = 2.0;

    }

    Crossings::Crossings(const ShortVector& amounts, const ShortVector& loadings)
    : loadings_(loadings) {
        for (Size i = 0; i < amounts.size(); ++i)
            monotone_ = monotone_ && amounts[i] * loadings[i] >= 0.0;
        if (monotone_)
            return;
        const auto [least, most] = std::minmax_element(loadings.begin(), loadings.end());
        first_ = std::min(0.0, *least) - scanReach;
        steps_ = Size(std::ceil((std::max(0.0, *most) + scanReach - first_) / scanStep));
        initial_ = growth_ = loadings;
        for (Size i = 0; i < loadings.size(); ++i) {
            initial_[i] *= first_ - 0.5 * loadings[i];
            growth_[i] *= scanStep;
        }
        exponentiate(initial_.data(), initial_.size());
        exponentiate(growth_.data(), growth_.size());
    }

    Crossing& Crossings::spare() {
        if (roots_.size() == count_)
            roots_.emplace_back();
        return roots_[count_];
    }

    // The log of the ratio of the positive parts to the negative ones is nearly straight in z.
    // Halley's step allows for its bend, where that is small.
    Real Crossings::evaluate(const ShortVector& means, Real strike, Real z, Crossing& at) const {
        at.parts.resize(means.size());
        const PartSums sums =
            sumParts(means.data(), {loadings_.data(), z}, at.parts.data(), means.size());
        const Real gap = sums.value - strike, gross = sums.gross + std::fabs(strike);
        at.z = z;
        at.gap = gap;
        at.slope = sums.slope;
        at.bend = sums.bend;
        if (std::fabs(gap) < 1e-14 * gross)
            return 0.0;
        const Real perUp = 1.0 / (gross + gap), perDown = 1.0 / (gross - gap),
                   up = (sums.grossSlope + sums.slope) * perUp,
                   down = (sums.grossSlope - sums.slope) * perDown,
                   bend = (sums.grossBend + sums.bend) * perUp - up * up -
                          (sums.grossBend - sums.bend) * perDown + down * down;
        const Real step = -std::log1p(2.0 * gap * perDown) / (up - down),
                   turn = 0.5 * step * bend / (up - down);
        return std::fabs(turn) < 0.5 ? step / (1.0 + turn) : step;
    }

    // Bisects when a step would leave the bracket. m is under the strike at `below`.
    void
    Crossings::solve(const ShortVector& means, Real strike, Real below, Real above, Real start) {
        Crossing& root = spare();
        ++count_;
        Real z = start;
        for (int iteration = 0; iteration < 100; ++iteration) {
            const Real step = evaluate(means, strike, z, root);
            (root.gap < 0.0 ? below : above) = z;
            if (step == 0.0 || std::fabs(above - below) < 1e-9)
                return;
            // So close, the parts follow from their first two derivatives.
            if (std::fabs(step) < 2e-4 &&
                std::fabs(root.bend * step) < 2e-4 * std::fabs(root.slope)) {
                Real h = -root.gap / root.slope, slope = 0.0, bend = 0.0;
                h -= 0.5 * root.bend * h * h / root.slope;
                Real* parts = root.parts.data();
                const Real* b = loadings_.data();
                const Size n = means.size();
#pragma omp simd reduction(+ : slope, bend)
                for (Size i = 0; i < n; ++i) {
                    parts[i] *= 1.0 + h * b[i] * (1.0 + 0.5 * h * b[i]);
                    slope += parts[i] * b[i];
                    bend += parts[i] * b[i] * b[i];
                }
                root.z += h;
                root.gap = 0.0;
                root.slope = slope;
                root.bend = bend;
                return;
            }
            z = (z + step - below) * (z + step - above) < 0.0 ? z + step : 0.5 * (below + above);
        }
    }

    // Between two points on one side of the strike, m may turn after it has crossed.
    void Crossings::tryTurn(const ShortVector& means,
                            Real strike,
                            const Sample& left,
                            const Sample& right) {
        if (left.slope * left.gap >= 0.0 || right.slope * right.gap <= 0.0)
            return;
        // It lies beyond both its tangents.
        const Real meeting =
            (right.gap - left.gap - right.slope * scanStep) / (left.slope - right.slope);
        if (meeting > 0.0 && meeting < scanStep &&
            (left.gap + 1.5 * left.slope * meeting) * left.gap > 0.0)
            return;
        Real low = left.z, high = right.z, z = 0.5 * (low + high);
        for (int iteration = 0; iteration < 50; ++iteration) {
            Crossing& turn = spare();
            evaluate(means, strike, z, turn);
            if (turn.gap * left.gap < 0.0) {
                for (const Real end : {left.z, right.z})
                    solve(means, strike, left.gap < 0.0 ? end : z, left.gap < 0.0 ? z : end,
                          0.5 * (end + z));
                return;
            }
            (turn.slope * left.slope > 0.0 ? low : high) = z;
            const Real step = -turn.slope / turn.bend;
            if (std::fabs(step) < 1e-6)
                return;
            z = z + step > low && z + step < high ? z + step : 0.5 * (low + high);
        }
    }

    void Crossings::scan(const ShortVector& means, Real strike) {
        setProduct(running_, means, initial_);
        Real* running = running_.data();
        const Real *b = loadings_.data(), *growth = growth_.data();
        const Size n = means.size();
        Sample left = {};
        Real miss = 0.0, leastDistance = infinity;
        for (Size step = 0; step <= steps_; ++step) {
            Real gap = -strike, slope = 0.0;
#pragma omp simd reduction(+ : gap, slope)
            for (Size i = 0; i < n; ++i) {
                gap += running[i];
                slope += running[i] * b[i];
                running[i] *= growth[i];
            }
            const Sample right = {first_ + Real(step) * scanStep, gap == 0.0 ? 1e-300 : gap, slope};
            if (step == 0)
                startsAbove_ = right.gap > 0.0;
            else if ((left.gap > 0.0) != (right.gap > 0.0))
                solve(means, strike, gap < 0.0 ? right.z : left.z, gap < 0.0 ? left.z : right.z,
                      left.z + scanStep * left.gap / (left.gap - right.gap));
            else
                tryTurn(means, strike, left, right);
            if (const Real distance = std::fabs(gap) * std::exp(0.5 * std::fabs(right.z));
                distance < leastDistance) {
                leastDistance = distance;
                miss = right.z;
            }
            left = right;
        }
        if (count_ == 0)
            evaluate(means, strike, miss, spare());
    }

    void Crossings::find(const ShortVector& means, Real strike, Real start) {
        count_ = 0;
        if (!monotone_) {
            scan(means, strike);
            return;
        }
        startsAbove_ = false;
        solve(means, strike, -farthest, farthest, start);
        if (std::fabs(roots_[0].z) > farthest - 1e-6) {
            count_ = 0;
            startsAbove_ = roots_[0].z < 0.0;
        }
    }

    const Crossing& Crossings::likeliest() const {
        return *std::min_element(
            roots_.begin(), roots_.begin() + std::ptrdiff_t(std::max<Size>(1, count_)),
            [](const Crossing& a, const Crossing& b) { return std::fabs(a.z) < std::fabs(b.z); });
    }

}
