/*! \file lognormalsimulation.hpp
    \brief options on a lognormal or normal sum, by quasi-Monte Carlo
*/

#ifndef ql_ext_methods_simulation_lognormalsimulation_hpp
#define ql_ext_methods_simulation_lognormalsimulation_hpp

#include <ql_ext/methods/lognormal/summethod.hpp>

namespace QuantLibExt::detail {

    //! Randomised Sobol points. It gives no derivatives, and its error is one standard error.
    std::shared_ptr<const SumMethod> simulationMethod(Size samples, BigNatural seed);

}

#endif
