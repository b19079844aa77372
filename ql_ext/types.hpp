/*! \file types.hpp
    \brief the library's namespace
*/

#ifndef ql_ext_types_hpp
#define ql_ext_types_hpp

#include <ql/types.hpp>

//! Options on an arithmetic average of commodity prices.
namespace QuantLibExt {
    using namespace QuantLib;
}

#endif
