/*! \file vectortargets.hpp
    \brief the instruction sets for which Highway compiles a file
*/

#ifndef ql_ext_math_vectortargets_hpp
#define ql_ext_math_vectortargets_hpp

// The scalable sets are left out, since their vectors cannot be members of a struct.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)

#endif
