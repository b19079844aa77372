/*! \file meshmoves.hpp
    \brief how a mesh's coefficients change as the forwards move, under the proportional drift
*/

#ifndef ql_ext_methods_transform_meshmoves_hpp
#define ql_ext_methods_transform_meshmoves_hpp

#include <ql_ext/methods/transform/mesh.hpp>

namespace QuantLibExt::detail {

    //! The terms of first and second order, as each forward moves by e times (the move of it, less
    //! itself).
    struct MeshMoves {
        void fill(const Mesh&, const SampledDynamics&, const Mesh::Move&);
        std::vector<kernel::Moved> points, panels;
    };

}

#endif
