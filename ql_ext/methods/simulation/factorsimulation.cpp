#include <ql_ext/methods/simulation/factorsimulation.hpp>
#include <ql/math/distributions/normaldistribution.hpp>

namespace QuantLibExt::detail {

    namespace {

        std::vector<Time> fixingTimes(const WeightedSum& sum) {
            std::vector<Time> times = {0.0};
            for (const WeightedSum::Term& term : sum.terms)
                times.push_back(term.time);
            return times;
        }

    }

    FactorSimulation::FactorSimulation(const SquareRootDynamics& dynamics,
                                       Real skew,
                                       const WeightedSum& sum,
                                       Real stepsPerYear)
    : scheme_(dynamics, fixingTimes(sum), stepsPerYear), skew_(skew),
      weights_(scheme_.steps().size(), 0.0) {
        Size step = 0;
        for (const WeightedSum::Term& term : sum.terms) {
            while (step < weights_.size() && scheme_.steps()[step].end < term.time + 2e-11)
                ++step;
            if (step > 0)
                weights_[step - 1] += term.weight;
        }
    }

    Real FactorSimulation::draw(SquareRootScheme::Generator& generator) const {
        Real x = 0.0, value = 0.0;
        for (Size i = 0; i < weights_.size(); ++i) {
            const Real normal =
                InverseCumulativeNormal::standard_value(SquareRootScheme::uniform(generator));
            x = scheme_.advanceFactor(scheme_.steps()[i], x, skew_, normal, generator);
            value += weights_[i] * x;
        }
        return value;
    }

}
