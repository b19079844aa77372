#include <ql_ext/methods/transform/transformrisk.hpp>

namespace QuantLibExt::detail {

    namespace {

        // The first two derivatives of L at a node, as the forwards move.
        struct LevelDerivatives {
            Complex first, second;
        };

        constexpr Mesh::Move commonFactor = {2.0, 0.0}, commonShift = {1.0, 1.0};

        // L is linear in a common factor, unless the drift pays for jumps at a rate that falls with
        // F.
        bool isCurvedInLevel(const SampledDynamics& dynamics) {
            return dynamics.proportional && dynamics.jumpMean != 0.0;
        }

        std::vector<LevelDerivatives> carried(const std::vector<TransformSample>& nodes,
                                              Size place) {
            std::vector<LevelDerivatives> result;
            result.reserve(nodes.size());
            for (const TransformSample& node : nodes)
                result.push_back({node.extras[place],
                                  place == kernel::PricePart ? 0.0 : 2.0 * node.extras[place + 1]});
            return result;
        }

        /* For what the kernel does not carry: differences L at the same nodes and on the same mesh,
           where it is smooth. `unit` is the move for a step of one. A step of 1e-4 of a price
           leaves eight digits in the second difference. */
        std::vector<LevelDerivatives> differenced(const SumTransform& transform,
                                                  const std::vector<TransformSample>& nodes,
                                                  const Mesh::Move& unit,
                                                  Real size) {
            std::vector<LevelDerivatives> result(nodes.size());
            const Real step = 1e-4 * size;
            std::vector<TransformSample> moved = nodes;
            Mesh::Coefficients coefficients;
            // With the additive drift L is linear in the forwards.
            const bool linear = !transform.dynamics().proportional;
            for (const Real e : {0.0, linear ? size : step, -step}) {
                if (nodes.empty() || (linear && e < 0.0))
                    break;
                if (e != 0.0 || !transform.nodesAreCurrent()) {
                    transform.mesh().fill({1.0 + e * (unit.factor - 1.0), e * unit.shift},
                                          coefficients);
                    kernel::evaluate(transform.problem(coefficients), moved.data(), moved.size(),
                                     false);
                }
                for (Size k = 0; k < nodes.size(); ++k) {
                    result[k].first += moved[k].value * (linear ? (e == 0.0 ? -1.0 : 1.0) / size :
                                                                  e / (2.0 * step * step));
                    result[k].second +=
                        moved[k].value * (linear ? 0.0 : (e == 0.0 ? -2.0 : 1.0) / (step * step));
                }
            }
            return result;
        }

        // The value's first two derivatives, from those of L and that of the mean.
        std::pair<Real, Real> chain(const PayoffValue& value,
                                    const std::vector<LevelDerivatives>& derivatives,
                                    Real ofMean) {
            Real first = value.perMean * ofMean, second = 0.0;
            for (Size k = 0; k < value.terms.size(); ++k) {
                const Complex exponent = derivatives[k].first - value.nodes[k].z * ofMean;
                first += (value.terms[k] * exponent).real();
                second += (value.terms[k] * (exponent * exponent + derivatives[k].second)).real();
            }
            return {first, second};
        }

        void add(PointWeights& functional, Time t, Real weight) {
            functional.times.push_back(t);
            functional.weights.push_back(weight);
        }

    }

    GreeksFinder::GreeksFinder(SumTransform& transform, bool parallel)
    : transform_(transform), parallel_(parallel) {
        scaled_ = isCurvedInLevel(transform.dynamics()) ? transform.follow(commonFactor) :
                                                          Size(kernel::PricePart);
        if (parallel)
            shifted_ = transform.follow(commonShift);
    }

    TransformGreeks GreeksFinder::operator()(const PayoffValue& value) const {
        const WeightedSum& sum = transform_.sum();
        const SumTransform::InitialIntegrand integrand = transform_.initialIntegrand();
        TransformGreeks greeks;
        for (Size k = 0; k < value.terms.size(); ++k) {
            greeks.volatility +=
                (value.terms[k] * value.nodes[k].extras[kernel::VolatilityShift]).real();
            greeks.time -=
                (value.terms[k] * integrand(value.nodes[k].extras[kernel::InitialExponent])).real();
        }
        std::tie(greeks.level, greeks.curvature) =
            chain(value,
                  scaled_ == none ? differenced(transform_, value.nodes, commonFactor, 1.0) :
                                    carried(value.nodes, scaled_),
                  transform_.shape().mean - sum.constant);
        if (!parallel_)
            return greeks;

        Real weight = sum.continuous.weight, least = transform_.unit();
        for (const WeightedSum::Term& term : sum.terms)
            weight += term.weight;
        for (const Mesh::Cell& cell : transform_.mesh().cells())
            least = std::min(least, cell.forward);
        std::tie(greeks.parallel, greeks.parallelCurvature) =
            chain(value,
                  shifted_ == none ? differenced(transform_, value.nodes, commonShift, least) :
                                     carried(value.nodes, shifted_),
                  weight);
        return greeks;
    }

    TransformBuckets transformBuckets(const SumTransform& transform, const PayoffValue& value) {
        const SampledDynamics& dynamics = transform.dynamics();
        const Mesh::Coefficients& mesh = transform.mesh().coefficients();
        std::vector<kernel::PointAdjoint> adjoints(mesh.points.size());
        std::vector<Real> kicks(mesh.panels.size(), 0.0);
        const kernel::ParameterAdjoint parameters =
            kernel::adjoint(transform.problem(mesh), value.nodes.data(), value.terms.data(),
                            value.terms.size(), adjoints.data(), kicks.data());
        const Real byMean = value.byMean();
        TransformBuckets buckets = {
            {}, {}, parameters.speed, parameters.intensity, parameters.jumpScale, parameters.skew,
            {}};

        // A futures fixing's weight on the spot also depends on b, from the fixing to the expiry.
        PointWeights atFixings, forward, volatility;
        for (PointWeights* each : {&atFixings, &forward, &volatility}) {
            each->times.reserve(mesh.points.size());
            each->weights.reserve(mesh.points.size());
        }
        std::vector<Real> decaySteps(mesh.panels.size() + 1, 0.0);
        for (Size j = 0; j < mesh.terms.size(); ++j) {
            const Mesh::Placement& place = mesh.terms[j];
            const WeightedSum::Term& term = transform.sum().terms[j];
            const Real byWeight = place.stop == 0 ? 0.0 : kicks[place.stop - 1],
                       byLogWeight = byWeight * place.spotWeight;
            if (dynamics.isFactor)
                buckets.weights.push_back(byWeight);
            add(atFixings, term.expiry,
                byMean * term.weight + (dynamics.proportional ? byLogWeight / place.forward : 0.0));
            decaySteps[place.stop] -= byLogWeight;
            decaySteps[place.expiryStop] += byLogWeight;
        }

        Real throughWeights = 0.0;
        for (Size p = 0; p < mesh.panels.size(); ++p) {
            const kernel::Panel& panel = mesh.panels[p];
            throughWeights += decaySteps[p];
            for (Size i = panel.firstPoint; i < panel.firstPoint + panel.order; ++i) {
                const kernel::Point& point = mesh.points[i];
                const kernel::PointAdjoint& by = adjoints[i];
                const Real perPrice = 1.0 / point.forward,
                           perArrival = dynamics.proportional ?
                                            throughWeights * dynamics.jumpMean * perPrice :
                                            0.0;
                buckets.speed += point.weight * throughWeights;
                buckets.intensity += point.weight * perArrival;
                buckets.jumpScale += point.weight * perArrival * point.intensity;
                add(forward, point.time,
                    point.weight * ((by.logForward - perArrival * point.intensity) * perPrice +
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
