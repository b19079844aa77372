/*! \file limits.hpp
    \brief the sizes beyond which input is refused
*/

#ifndef ql_ext_examples_AsianBook_limits_hpp
#define ql_ext_examples_AsianBook_limits_hpp

#include <cstddef>

namespace book {

    constexpr std::size_t maxFileBytes = 100000000;
    constexpr std::size_t maxLineBytes = 65536;

}

#endif
