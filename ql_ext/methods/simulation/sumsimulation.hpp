/*! \file sumsimulation.hpp
    \brief Monte Carlo paths of a weighted sum under the square-root model
*/

#ifndef ql_ext_methods_simulation_sumsimulation_hpp
#define ql_ext_methods_simulation_sumsimulation_hpp

#include <ql_ext/methods/simulation/squarerootscheme.hpp>
#include <ql_ext/methods/weightedsum.hpp>

namespace QuantLibExt::detail {

    //! Draws values of a normalized sum. It reads the curves in its constructor only.
    class SumSimulation {
      public:
        SumSimulation(const SquareRootDynamics&, const WeightedSum&, Real stepsPerYear);
        Real draw(SquareRootScheme::Generator&) const;

      private:
        SquareRootScheme scheme_;
        Real spot_, constant_;
        //! The weight of the price after each step that matters.
        std::vector<Real> weights_;
    };

}

#endif
