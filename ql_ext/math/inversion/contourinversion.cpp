#include <ql_ext/math/inversion/contourinversion.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        // The default accuracy, at which the constants here were tuned against the accuracy survey.
        constexpr Real usualAccuracy = 1e-9;
        // A result may fall this far short of the relative goal before another contour is tried.
        // With that goal at ten times the accuracy, small values keep six digits.
        constexpr Real slack = 30.0;
        // The integrand decays for angles up to pi/4, so the middle leaves the most room on either
        // side.
        constexpr Real bestAngle = pi / 8.0;
        // Six digits for a ladder's small prices would need a contour for each.
        constexpr Real ladderDigits = 1e-4;

        // A guess that needs more than one halving of its step was a poor one. A vertical line has
        // no strip to spare, so it converges slowly and gets the most.
        constexpr int halvingsOnGuess = 1, halvingsOnBend = 3, halvingsOnLine = 7;

    }

    // The smaller side keeps its digits. Near the mean take the lower tail, which is seldom
    // singular.
    Real sideToInvert(const LogTransform::Shape& shape, Real strike) {
        return strike > shape.mean + 0.5 * shape.deviation ? 1.0 : -1.0;
    }

    /* The lower tail of a variable with a lower bound is thinner than a normal one, and has no
       singularity. The true saddle point moves away from the normal law's as the strike goes more
       than two deviations out, or comes within one of the bound. */
    bool allowsNormalWindow(const LogTransform::Shape& shape, Real strike) {
        return sideToInvert(shape, strike) < 0.0 && shape.boundedBelow && shape.realSingularities &&
               strike > shape.mean - 2.0 * shape.deviation &&
               strike > shape.pivot + shape.deviation;
    }

    /* Far out, the integrand decays on the side to which the strike lies from the pivot. With
       little diffusion it may be spent long before, and a peak that lies on the other side of the
       strike then sets the direction. A third of the angle suits an integrand that swells on both
       sides. */
    std::vector<Real> anglesToTry(const LogTransform::Shape& shape, Real strike) {
        const Real bend = strike > shape.pivot ? bestAngle : -bestAngle;
        if (!shape.bends)
            return {0.0};
        return {bend, -bend, bend / 3.0, -bend / 3.0, 0.0};
    }

    bool
    ContourInversion::suffices(const Inverse& result, const Claim& claim, const Goal& goal) const {
        const Real wanted = goal.at(result.value, -claim.parity(transform_.shape().mean));
        return result.error <= std::min(goal.absolute, slack * wanted);
    }

    Inverse ContourInversion::invert(const Claim& claim, Real tolerance) {
        Inverse result = search(claim, tolerance, accuracy_);
        if (result.error <= tolerance || accuracy_ <= usualAccuracy)
            return result;
        // A loose tolerance takes long steps, and must not do worse than the usual one would.
        Inverse second = search(claim, tolerance * usualAccuracy / accuracy_, usualAccuracy);
        return second.error < result.error ? second : result;
    }

    Inverse ContourInversion::search(const Claim& claim, Real tolerance, Real accuracy) {
        // At the default tolerance, a value below 1e-20 of the unit needs no digits.
        const Goal goal = {tolerance, 10.0 * accuracy, 1e-11 * tolerance};
        if (std::optional<Inverse> result = onKeptContour(claim, goal))
            return std::move(*result);
        if (std::optional<Inverse> result = onNormalWindow(claim, goal))
            return std::move(*result);
        return onSearchedWindow(claim, goal);
    }

    std::optional<Inverse> ContourInversion::onKeptContour(const Claim& claim, const Goal& goal) {
        const Real side = sideToInvert(transform_.shape(), claim.strike);
        const auto kept = std::find_if(kept_.begin(), kept_.end(),
                                       [side](const Contour& c) { return c.side() == side; });
        if (kept == kept_.end())
            return {};
        const Real relative =
            claim.isVanilla() ? std::max(ladderDigits, goal.relative) : slack * goal.relative;
        Inverse result = kept->integrate(claim, {goal.absolute, relative, goal.negligible}, 0);
        if (suffices(result, claim, {goal.absolute, relative / slack, goal.negligible}))
            return result;
        kept_.erase(kept);
        return {};
    }

    std::optional<Inverse> ContourInversion::onNormalWindow(const Claim& claim, const Goal& goal) {
        const LogTransform::Shape& shape = transform_.shape();
        if (!allowsNormalWindow(shape, claim.strike))
            return {};
        // The integrand is a little above the claim's size one deviation out, hence 0.7, and about
        // twice its value.
        Contour contour(transform_, normalWindow(shape, claim.strike), bestAngle,
                        std::min(0.5 * goal.relative,
                                 0.7 * goal.absolute / naturalSize(claim, shape.deviation)));
        Inverse result = contour.integrate(claim, goal, halvingsOnGuess);
        if (!suffices(result, claim, goal))
            return {};
        kept_.push_back(std::move(contour));
        return result;
    }

    // A singularity that the bend has crossed shows as a difference from a flatter contour.
    Real ContourInversion::errorAgainstFlatter(const Inverse& result,
                                               const Claim& claim,
                                               const Goal& goal,
                                               const Window& window,
                                               Real angle,
                                               Real accuracy) {
        const Inverse flatter = Contour(transform_, window, angle / 3.0, accuracy)
                                    .integrate(claim, goal, halvingsOnBend);
        return std::max(result.error, flatter.error + std::fabs(flatter.value - result.value));
    }

    Inverse ContourInversion::onSearchedWindow(const Claim& claim, const Goal& goal) {
        const LogTransform::Shape& shape = transform_.shape();
        const Real side = sideToInvert(shape, claim.strike);
        const Window window = findWindow(transform_, claim, side, goal.negligible);
        // The answer to beat is to leave out the tail, with Chernoff's bound as the error.
        Inverse best;
        best.complement = side != claim.side;
        best.value = best.complement ? claim.parity(shape.mean) : 0.0;
        best.error = window.bound(claim);
        if (best.error <= goal.negligible || !(window.radius > 0.0))
            return best;

        try {
            improve(best, claim, goal, window);
        } catch (const LogTransform::OutOfWork&) {
            // The work may have gone to a small value's digits, which a loose tolerance does not
            // promise.
            if (accuracy_ <= usualAccuracy || !(best.error <= goal.absolute))
                throw;
        }
        return best;
    }

    void ContourInversion::improve(Inverse& best,
                                   const Claim& claim,
                                   const Goal& goal,
                                   const Window& window) {
        const LogTransform::Shape& shape = transform_.shape();
        // Chernoff's bound is at least twice the integral.
        const Real accuracy = std::min(goal.relative, 2.0 * goal.absolute / best.error);
        for (const Real angle : anglesToTry(shape, claim.strike)) {
            // A vertical line is slow: it is worth trying for the tolerance, but not for more
            // digits.
            if (angle == 0.0 && shape.bends && best.error <= goal.absolute)
                break;
            Contour contour(transform_, window, angle, accuracy);
            Inverse result =
                contour.integrate(claim, goal, angle == 0.0 ? halvingsOnLine : halvingsOnBend);
            const bool doubtful = angle != 0.0 && !shape.realSingularities;
            if (doubtful && result.error < best.error)
                result.error = errorAgainstFlatter(result, claim, goal, window, angle, accuracy);
            if (suffices(result, claim, goal) ||
                (contour.converged() && result.error <= goal.absolute)) {
                if (!doubtful)
                    kept_.push_back(std::move(contour));
                best = std::move(result);
                return;
            }
            if (result.error < best.error)
                best = std::move(result);
        }
    }

}
