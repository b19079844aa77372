#include <ql_ext/methods/simulation/sumsimulation.hpp>
#include <ql_ext/utilities/checks.hpp>
#include <ql/math/distributions/normaldistribution.hpp>
#include <algorithm>

namespace QuantLibExt::detail {

    namespace {

        std::vector<Time> stops(const WeightedSum& sum) {
            std::vector<Time> times = {0.0, sum.continuous.start, sum.continuous.end};
            for (const WeightedSum::Term& term : sum.terms)
                times.insert(times.end(), {term.time, term.expiry});
            return times;
        }

        // A short continuous average needs its share of steps too.
        Real density(const WeightedSum::ContinuousAverage& average, Real stepsPerYear) {
            return average.weight == 0.0 ?
                       stepsPerYear :
                       std::max(stepsPerYear, 50.0 / (average.end - average.start));
        }

    }

    SumSimulation::SumSimulation(const SquareRootDynamics& dynamics,
                                 const WeightedSum& sum,
                                 Real stepsPerYear)
    : scheme_(dynamics, stops(sum), density(sum.continuous, stepsPerYear)),
      spot_(positive("the spot price", dynamics.forward.value(dynamics.forward.origin))),
      constant_(sum.constant) {
        const auto& steps = scheme_.steps();
        const auto forward = [&dynamics](Time t) {
            return dynamics.forward.value(dynamics.forward.origin + t);
        };
        const auto stepsUpTo = [&steps](Time t) {
            return Size(
                std::partition_point(steps.begin(), steps.end(),
                                     [t](const auto& step) { return step.end < t + 2e-11; }) -
                steps.begin());
        };
        std::vector<Real> weights(steps.size() + 1, 0.0);
        for (const WeightedSum::Term& term : sum.terms) {
            // A futures price is the expected spot at expiry, which is linear in today's spot.
            const Size first = stepsUpTo(term.time), last = stepsUpTo(term.expiry);
            Real slope = 1.0;
            for (Size i = first; i < last; ++i)
                slope *= steps[i].persistence;
            weights[first] += term.weight * slope;
            if (last > first)
                constant_ += term.weight * (forward(term.expiry) - slope * forward(term.time));
        }
        const WeightedSum::ContinuousAverage& average = sum.continuous;
        for (Size i = stepsUpTo(average.start); i < stepsUpTo(average.end); ++i) {
            // The trapezoid rule, with Simpson's for the mean.
            const SquareRootScheme::Step& step = steps[i];
            const Real share =
                average.weight * (step.end - step.start) / (average.end - average.start);
            weights[i] += 0.5 * share;
            weights[i + 1] += 0.5 * share;
            constant_ += share *
                         (2.0 * forward(0.5 * (step.start + step.end)) - forward(step.start) -
                          forward(step.end)) /
                         3.0;
        }
        constant_ += weights.front() * spot_;
        weights_.assign(weights.begin() + 1, weights.end());
        while (!weights_.empty() && weights_.back() == 0.0)
            weights_.pop_back();
    }

    Real SumSimulation::draw(SquareRootScheme::Generator& generator) const {
        Real price = spot_, value = constant_;
        for (Size i = 0; i < weights_.size(); ++i) {
            const Real normal =
                InverseCumulativeNormal::standard_value(SquareRootScheme::uniform(generator));
            price = scheme_.advance(scheme_.steps()[i], price, normal, generator);
            value += weights_[i] * price;
        }
        return value;
    }

}
