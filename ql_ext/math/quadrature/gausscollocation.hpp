/*! \file gausscollocation.hpp
    \brief Gauss-Legendre rules on [0, 1] with their running integrals
*/

#ifndef ql_ext_math_quadrature_gausscollocation_hpp
#define ql_ext_math_quadrature_gausscollocation_hpp

#include <array>
#include <cstddef>

namespace QuantLibExt::detail {

    struct GaussCollocation {
        static constexpr std::size_t maxOrder = 8;
        using Row = std::array<double, maxOrder>;
        Row nodes{}, weights{};
        //! The integral of f from 0 to nodes[i] is the sum of running[i][j] f(nodes[j]).
        std::array<Row, maxOrder> running{};
    };

    //! The rules, indexed by their number of points.
    const std::array<GaussCollocation, GaussCollocation::maxOrder + 1>& gaussCollocations();

}

#endif
