#include <ql_ext/methods/transform/transformrisk.hpp>

namespace QuantLibExt::detail {

    namespace {

        Real paritySlope(const Claim& claim, const Inverse& inverse) {
            return inverse.complement ? claim.side * claim.slope : 0.0;
        }

        // The first two derivatives of L at a node, as all forwards are scaled by 1 + e.
        struct LevelDerivatives {
            Complex first, second;
        };

        /* L is linear in e, and the result is then empty, unless the proportional drift pays for
                   jumps at a rate that falls with F. That smooth dependence is differenced, at the
           same nodes and on the same mesh. */
        std::vector<LevelDerivatives> curvedLevel(const SumTransform& transform,
                                                  const std::vector<TransformSample>& nodes) {
            const SampledDynamics& dynamics = transform.dynamics();
            if (!dynamics.proportional || dynamics.jumpMean == 0.0 || nodes.empty())
                return {};
            std::vector<LevelDerivatives> result(nodes.size());
            constexpr Real step = 1e-4;
            std::vector<TransformSample> moved = nodes;
            for (const Real e : {0.0, step, -step}) {
                if (e != 0.0 || !transform.nodesAreCurrent())
                    kernel::evaluate(
                        transform.problem(transform.mesh().withCompensator(1.0 / (1.0 + e))),
                        moved.data(), moved.size(), false);
                for (Size k = 0; k < nodes.size(); ++k) {
                    const Complex value = moved[k].value + e * moved[k].extras[kernel::PricePart];
                    result[k].first += value * (e / (2.0 * step * step));
                    result[k].second += value * ((e == 0.0 ? -2.0 : 1.0) / (step * step));
                }
            }
            return result;
        }

        // The integrand of L just after today, as a function of A(0).
        auto initialIntegrand(const SampledDynamics& dynamics) {
            const Real price = dynamics.forward.pieces().front()(0.0),
                       vol = dynamics.volatility.pieces().front()(0.0);
            const Real unit = dynamics.proportional ? dynamics.forward(0.0) / price : 1.0;
            const Real arrivals =
                dynamics.intensity.pieces().front()(0.0) + dynamics.intensityPerPrice * price;
            return [=, &dynamics](Complex a) {
                a *= unit;
                const Complex diffusion = 0.5 * vol * vol * price * a * a;
                if (!dynamics.jumpSize || arrivals == 0.0)
                    return diffusion;
                return diffusion + arrivals * (dynamics.jumpSize->laplaceTransform(a) - 1.0 +
                                               dynamics.jumpMean * a);
            };
        }

        void add(PointWeights& functional, Time t, Real weight) {
            functional.times.push_back(t);
            functional.weights.push_back(weight);
        }

    }

    Real meanSensitivity(const Claim& claim, const Inverse& inverse) {
        Real sum = paritySlope(claim, inverse);
        for (Size k = 0; k < inverse.terms.size(); ++k)
            sum -= (inverse.terms[k] * inverse.nodes[k].z).real();
        return sum;
    }

    TransformGreeks
    transformGreeks(const SumTransform& transform, const Claim& claim, const Inverse& inverse) {
        const Real movingMean = transform.shape().mean - transform.sum().constant;
        const std::vector<LevelDerivatives> curved = curvedLevel(transform, inverse.nodes);
        const auto integrand = initialIntegrand(transform.dynamics());
        TransformGreeks greeks;
        greeks.level = paritySlope(claim, inverse) * movingMean;
        for (Size k = 0; k < inverse.terms.size(); ++k) {
            const TransformSample& node = inverse.nodes[k];
            const LevelDerivatives level =
                curved.empty() ? LevelDerivatives{node.extras[kernel::PricePart], 0.0} : curved[k];
            const Complex term = inverse.terms[k], exponent = level.first - node.z * movingMean;
            greeks.level += (term * exponent).real();
            greeks.curvature += (term * (exponent * exponent + level.second)).real();
            greeks.volatility += (term * node.extras[kernel::VolatilityShift]).real();
            greeks.time -= (term * integrand(node.extras[kernel::InitialExponent])).real();
        }
        return greeks;
    }

    TransformBuckets
    transformBuckets(const SumTransform& transform, const Claim& claim, const Inverse& inverse) {
        const SampledDynamics& dynamics = transform.dynamics();
        const Mesh::Coefficients& mesh = transform.mesh().coefficients();
        std::vector<kernel::PointAdjoint> adjoints(mesh.points.size());
        std::vector<Real> kicks(mesh.panels.size(), 0.0);
        kernel::adjoint(transform.problem(mesh), inverse.nodes.data(), inverse.terms.data(),
                        inverse.terms.size(), adjoints.data(), kicks.data());
        const Real byMean = meanSensitivity(claim, inverse);

        // A futures fixing's weight on the spot also depends on b, from the fixing to the expiry.
        PointWeights atFixings, forward, volatility;
        std::vector<Real> decaySteps(mesh.panels.size() + 1, 0.0);
        for (Size j = 0; j < mesh.terms.size(); ++j) {
            const Mesh::Placement& place = mesh.terms[j];
            const WeightedSum::Term& term = transform.sum().terms[j];
            const Real byLogWeight =
                place.stop == 0 ? 0.0 : kicks[place.stop - 1] * place.spotWeight;
            add(atFixings, term.expiry,
                byMean * term.weight + (dynamics.proportional ? byLogWeight / place.forward : 0.0));
            decaySteps[place.stop] -= byLogWeight;
            decaySteps[place.expiryStop] += byLogWeight;
        }

        TransformBuckets buckets;
        Real throughWeights = 0.0;
        for (Size p = 0; p < mesh.panels.size(); ++p) {
            const kernel::Panel& panel = mesh.panels[p];
            throughWeights += decaySteps[p];
            for (Size i = panel.firstPoint; i < panel.firstPoint + panel.order; ++i) {
                const kernel::Point& point = mesh.points[i];
                const kernel::PointAdjoint& by = adjoints[i];
                const Real byDecay = by.decay + throughWeights;
                const Real perArrival =
                    dynamics.proportional ? byDecay * dynamics.jumpMean / point.forward : 0.0;
                buckets.speed += point.weight * byDecay;
                buckets.intensity += point.weight * (by.intensity + perArrival);
                buckets.jumpScale += point.weight * (by.jumpScale + perArrival * point.intensity);
                add(forward, point.time,
                    point.weight * ((by.logForward - perArrival * point.intensity) / point.forward +
                                    byMean * panel.density));
                if (p < transform.mesh().observedPanels())
                    add(volatility, point.time,
                        point.weight * 2.0 * point.volatility * by.variance);
            }
        }
        buckets.forward = dynamics.forward.condense(atFixings, forward);
        buckets.volatility = dynamics.volatility.condense({}, volatility);
        return buckets;
    }

}
