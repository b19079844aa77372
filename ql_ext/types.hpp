/*! \file types.hpp
    \brief the library's namespace
*/

#ifndef ql_ext_types_hpp
#define ql_ext_types_hpp

#include <ql/types.hpp>
#include <type_traits>

static_assert(std::is_same_v<QuantLib::Real, double>,
              "ql_ext needs a QuantLib whose Real is double");

//! Options on an arithmetic average of commodity prices.
namespace QuantLibExt {
    using namespace QuantLib;
}

#endif
