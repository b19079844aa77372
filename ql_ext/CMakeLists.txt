file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
add_library(ql_ext ${sources})
add_library(ql_ext::ql_ext ALIAS ql_ext)
target_include_directories(ql_ext PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(ql_ext PUBLIC ql_ext::QuantLib PRIVATE ql_ext::Highway Threads::Threads)
target_include_directories(ql_ext SYSTEM PRIVATE ${QL_EXT_JSON_HEADERS})
ql_ext_set_warnings(ql_ext)
ql_ext_compile_together(ql_ext)

# Most of the time of a build goes to these few headers.
target_precompile_headers(ql_ext PRIVATE
  <ql/instruments/oneassetoption.hpp> <ql/instruments/payoffs.hpp> <ql/math/matrix.hpp>
  <ql/settings.hpp> <ql/termstructures/yieldtermstructure.hpp> <ql/index.hpp> <complex>)
# Highway includes these once for each instruction set.
set_source_files_properties(math/vectorexp.cpp methods/lognormal/fixingloops.cpp methods/transform/kernel.cpp
                            PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)

# Hidden symbols would give a shared library its own copy of QuantLib's Settings, and with it
# another evaluation date than the application's.
set_target_properties(ql_ext PROPERTIES
  CXX_VISIBILITY_PRESET default
  VISIBILITY_INLINES_HIDDEN OFF
  WINDOWS_EXPORT_ALL_SYMBOLS ON
  POSITION_INDEPENDENT_CODE ON
  DEFINE_SYMBOL ""
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Lets the loops that say so reorder their sums. It needs no OpenMP runtime.
  target_compile_options(ql_ext PRIVATE -fopenmp-simd)
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  # Under a sanitizer, or for size, those loops stay scalar.
  target_compile_options(ql_ext PRIVATE -Wno-pass-failed)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # Position-independent code would otherwise not inline the library's own functions.
  # Complex products need no rescue of infinities: a node that overflows is discarded.
  target_compile_options(ql_ext PRIVATE -fno-semantic-interposition -fcx-fortran-rules
                                        -fno-math-errno)
endif()
