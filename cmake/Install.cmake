# The library, its public headers, its CMake package and its pkg-config file.
include(CMakePackageConfigHelpers)

install(TARGETS ql_ext EXPORT ql_extTargets)

# The public headers are these, and those that they list.
foreach(umbrella ql_ext/all.hpp ql_ext/desk/all.hpp)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${umbrella})
  file(STRINGS ${umbrella} listed REGEX "^#include <ql_ext/")
  list(TRANSFORM listed REPLACE "^#include <(.*)>" "\\1")
  list(APPEND QL_EXT_PUBLIC_HEADERS ${umbrella} ${listed})
endforeach()
foreach(header IN LISTS QL_EXT_PUBLIC_HEADERS)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/${folder})
endforeach()

# A released header that has moved leaves one at its old path, in the build tree and the package.
set(forwarding ${PROJECT_BINARY_DIR}/forwarding)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS cmake/MovedHeaders.txt)
file(STRINGS cmake/MovedHeaders.txt moves REGEX "^ql_ext/")
foreach(move IN LISTS moves)
  separate_arguments(move)
  list(POP_FRONT move old)
  list(JOIN move ">\n#include <" new)
  file(CONFIGURE OUTPUT ${forwarding}/${old} CONTENT "// This header has moved.\n#include <${new}>\n")
endforeach()
target_include_directories(ql_ext INTERFACE $<BUILD_INTERFACE:${forwarding}>)
install(DIRECTORY ${forwarding}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ql_ext)
get_target_property(QL_EXT_LIBRARY_TYPE ql_ext TYPE)
configure_package_config_file(cmake/ql_extConfig.cmake.in ql_extConfig.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(ql_extConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT ql_extTargets NAMESPACE ql_ext:: DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/ql_extConfig.cmake
              ${PROJECT_BINARY_DIR}/ql_extConfigVersion.cmake
              cmake/ql_extDependencies.cmake
        DESTINATION ${package_folder})

# Paths are relative to the file, so that the installation can be moved.
set(pc_folder ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_INCLUDEDIR BASE_DIRECTORY ${pc_folder}
           OUTPUT_VARIABLE QL_EXT_PC_INCLUDEDIR)
set(QL_EXT_PC_REQUIRES "quantlib = ${QL_EXT_QUANTLIB_FOUND_VERSION}")
if(QL_EXT_LIBRARY_TYPE STREQUAL "STATIC_LIBRARY")
  string(APPEND QL_EXT_PC_REQUIRES ", libhwy")
endif()
configure_file(cmake/ql_ext.pc.in ql_ext.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/ql_ext.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ql_ext)
