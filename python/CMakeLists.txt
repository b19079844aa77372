find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "The module needs Python's headers: on Debian, install python3-dev")
endif()
find_package(pybind11 3.0 CONFIG REQUIRED)
find_library(QL_EXT_STATIC_QUANTLIB libQuantLib.a HINTS ${QL_EXT_QUANTLIB_HEADERS}/../lib)
if(NOT QL_EXT_STATIC_QUANTLIB OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  message(FATAL_ERROR "The module needs Linux and libQuantLib.a: on Debian, install libquantlib0-dev")
endif()

# QuantLib-Python holds another version of QuantLib, and the loader would merge the singletons of the
# two. So ours is linked in. Debian's libQuantLib.a is compiled for programs: it can go into a module
# only if the C++ runtime does too.
add_library(ql_ext-linked-in INTERFACE)
set(QL_EXT_BUILT_LIBRARY "" CACHE FILEPATH "A libql_ext.a of this very source, to link in place of a new one")
if(QL_EXT_BUILT_LIBRARY)
  set(library ${QL_EXT_BUILT_LIBRARY})
  set_target_properties(ql_ext PROPERTIES EXCLUDE_FROM_ALL ON)
else()
  set(library $<TARGET_FILE:ql_ext>)
  add_dependencies(ql_ext-linked-in ql_ext)
endif()
# By its file: its target would bring the shared QuantLib before the static one.
target_include_directories(ql_ext-linked-in INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(ql_ext-linked-in INTERFACE ${library} ${QL_EXT_STATIC_QUANTLIB}
                                                 ql_ext::QuantLib ql_ext::Highway Threads::Threads)
add_library(ql_ext-older-glibc OBJECT olderglibc.cpp)
set_target_properties(ql_ext-older-glibc PROPERTIES POSITION_INDEPENDENT_CODE ON)
ql_ext_set_warnings(ql_ext-older-glibc)
target_sources(ql_ext-linked-in INTERFACE $<TARGET_OBJECTS:ql_ext-older-glibc>)
target_link_options(ql_ext-linked-in INTERFACE -static-libstdc++ -s LINKER:--as-needed
                                               LINKER:--wrap=hypot,--wrap=arc4random)

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
Python_add_library(_native MODULE WITH_SOABI ${sources})
target_precompile_headers(_native PRIVATE src/casters.hpp)
target_compile_definitions(_native PRIVATE QL_EXT_VERSION="${PROJECT_VERSION}"
  # With a C++ runtime of its own, it must share no state with other pybind11 modules.
  PYBIND11_COMPILER_TYPE="ql_ext")
# The bindings spend their time in the library; optimising them further would only slow the build.
target_compile_options(_native PRIVATE -Og)
set_target_properties(_native PROPERTIES CXX_VISIBILITY_PRESET hidden)
ql_ext_set_warnings(_native)
ql_ext_compile_together(_native 9)
target_link_libraries(_native PRIVATE pybind11::headers ql_ext-linked-in)
file(CONFIGURE OUTPUT exports.map CONTENT "{ global: PyInit__native; local: *; };\n")
target_link_options(_native PRIVATE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/exports.map)
install(TARGETS _native DESTINATION ql_ext COMPONENT python)

# The command is a program of its own, so that importing the package loads none of its decoders.
set(Boost_USE_STATIC_LIBS ON)
include(${PROJECT_SOURCE_DIR}/examples/AsianBook/Command.cmake)
if(command_needs)
  message(WARNING "The package will lack its command. ${command_needs}")
elseif(NOT TARGET ql-asian-book)
  ql_ext_add_command(ql_ext-command)
  target_link_libraries(ql_ext-command PRIVATE ql_ext-linked-in)
  install(TARGETS ql_ext-command DESTINATION ql_ext COMPONENT python)
  install(FILES ${PROJECT_SOURCE_DIR}/examples/AsianBook/NOTICE DESTINATION ql_ext/licenses COMPONENT python)
endif()

# The terms of what the wheel carries, as the system's packages state them, and the texts that they cite.
function(install_terms path name)
  if(EXISTS "${path}")
    file(REAL_PATH ${path} terms)
    install(FILES ${terms} RENAME ${name}.txt DESTINATION ql_ext/licenses COMPONENT python)
  endif()
endfunction()
foreach(package libquantlib0-dev libboost-dev libhwy-dev nlohmann-json3-dev libstdc++6
                libcsv-dev libfreexl-dev libzip-dev libbz2-1.0 libssl3)
  install_terms(/usr/share/doc/${package}/copyright ${package})
endforeach()
foreach(licence Apache-2.0 GPL-3 LGPL-2.1)
  install_terms(/usr/share/common-licenses/${licence} ${licence})
endforeach()
file(GLOB terms ${pybind11_DIR}/../../../../pybind11-*.dist-info/licenses/LICENSE)
install_terms("${terms}" pybind11)
