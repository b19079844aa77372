#include <ql_ext/math/inversion/contourinversion.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        // How far short of the relative goal a result may fall before another contour is tried.
        constexpr Real slack = 30.0;

        Real naturalSize(const Claim& claim, Real deviation) {
            return claim.kernelBound(1.0 / deviation) / deviation;
        }

    }

    bool
    ContourInversion::suffices(const Inverse& result, const Claim& claim, const Goal& goal) const {
        const Real wanted = goal.at(result.value, -claim.parity(transform_.shape().mean));
        return result.error <= std::min(goal.absolute, slack * wanted);
    }

    Inverse ContourInversion::invert(const Claim& claim, Real tolerance) {
        // A loose tolerance takes long steps, and must not do worse than the usual one would.
        constexpr Real usual = 1e-9;
        Inverse result = search(claim, tolerance, accuracy_);
        if (result.error <= tolerance || accuracy_ <= usual)
            return result;
        Inverse second = search(claim, tolerance * usual / accuracy_, usual);
        return second.error < result.error ? second : result;
    }

    Inverse ContourInversion::search(const Claim& claim, Real tolerance, Real accuracy) {
        const LogTransform::Shape& shape = transform_.shape();
        const Goal goal = {tolerance, 10.0 * accuracy, 1e-11 * tolerance};
        // Invert the smaller side. Near the mean take the lower tail, which is seldom singular.
        const Real side = claim.strike > shape.mean + 0.5 * shape.deviation ? 1.0 : -1.0;

        const auto kept = std::find_if(kept_.begin(), kept_.end(),
                                       [side](const Contour& c) { return c.side() == side; });
        if (kept != kept_.end()) {
            // A ladder's small prices get four digits, since six would need contours of their own.
            const Goal shared = {goal.absolute,
                                 claim.isVanilla() ? std::max(1e-4, goal.relative) :
                                                     slack * goal.relative,
                                 goal.negligible};
            Inverse result = kept->integrate(claim, shared, 0);
            if (suffices(result, claim,
                         {shared.absolute, shared.relative / slack, shared.negligible}))
                return result;
            kept_.erase(kept);
        }

        /* The lower tail of a variable with a lower bound is thinner than a normal one, and has no
           singularity. So a normal law's window is safe, and mostly saves the search. */
        if (side < 0.0 && shape.boundedBelow && shape.realSingularities &&
            claim.strike > shape.mean - 2.0 * shape.deviation &&
            claim.strike > shape.pivot + shape.deviation) {
            Contour contour(
                transform_, normalWindow(shape, claim.strike), pi / 8.0,
                std::min(goal.relative, 0.7 * tolerance / naturalSize(claim, shape.deviation)));
            Inverse result = contour.integrate(claim, goal, 1);
            if (suffices(result, claim, goal)) {
                kept_.push_back(std::move(contour));
                return result;
            }
        }

        const Window window = findWindow(transform_, claim, side, goal.negligible);
        Inverse best;
        best.complement = side != claim.side;
        best.value = best.complement ? claim.parity(shape.mean) : 0.0;
        best.error = window.bound(claim);
        if (best.error <= goal.negligible || !(window.radius > 0.0))
            return best;
        const Real stepAccuracy = std::min(goal.relative, 2.0 * tolerance / best.error);

        /* Far out, the integrand decays on the side to which the strike lies from the pivot. With
           little diffusion it may be spent long before, and a peak that lies on the other side of
           the strike then sets the direction. */
        const Real bend = (claim.strike > shape.pivot ? 1.0 : -1.0) * pi / 8.0;
        for (const Real angle : {bend, -bend, bend / 3.0, -bend / 3.0, 0.0}) {
            if (shape.bends ? angle == 0.0 && best.error <= tolerance : angle != 0.0)
                continue;
            Contour contour(transform_, window, angle, stepAccuracy);
            Inverse result = contour.integrate(claim, goal, angle == 0.0 ? 7 : 3);
            const bool doubtful = angle != 0.0 && !shape.realSingularities;
            if (doubtful && result.error < best.error) {
                // A singularity that the bend has crossed shows as a difference from a flatter one.
                const Inverse flatter = Contour(transform_, window, angle / 3.0, stepAccuracy)
                                            .integrate(claim, goal, 3);
                result.error =
                    std::max(result.error, flatter.error + std::fabs(flatter.value - result.value));
            }
            if (suffices(result, claim, goal) ||
                (contour.converged() && result.error <= tolerance)) {
                if (!doubtful)
                    kept_.push_back(std::move(contour));
                return result;
            }
            if (result.error < best.error)
                best = std::move(result);
        }
        return best;
    }

}
