/*! \file factorsimulation.hpp
    \brief Monte Carlo paths of a weighted sum of one factor's values
*/

#ifndef ql_ext_methods_simulation_factorsimulation_hpp
#define ql_ext_methods_simulation_factorsimulation_hpp

#include <ql_ext/methods/simulation/squarerootscheme.hpp>
#include <ql_ext/methods/weightedsum.hpp>

namespace QuantLibExt::detail {

    //! Draws the sum of weights times X, where 1 + skew X is a square-root process or X is
    //! Gaussian.
    /*! It reads the curves in its constructor only, and shares nothing with the transform. */
    class FactorSimulation {
      public:
        //! The dynamics' forward is ignored. The terms are in the order of time.
        FactorSimulation(const SquareRootDynamics&,
                         Real skew,
                         const WeightedSum&,
                         Real stepsPerYear);
        Real draw(SquareRootScheme::Generator&) const;

      private:
        SquareRootScheme scheme_;
        Real skew_;
        //! The weight of X after each step.
        std::vector<Real> weights_;
    };

}

#endif
