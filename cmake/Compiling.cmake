# Gives one of this project's targets its language level and warnings.
function(ql_ext_set_warnings target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                           $<$<BOOL:${QL_EXT_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
endfunction()

# Most of a file's time goes to QuantLib's headers, so up to twelve files of one folder, or as many as
# a second argument says, are compiled as one unit. A file's private names must then be unique in its
# folder. CMAKE_UNITY_BUILD=OFF undoes this.
function(ql_ext_compile_together target)
  set(size ${ARGN} 12)
  list(GET size 0 size)
  if(DEFINED CMAKE_UNITY_BUILD AND NOT CMAKE_UNITY_BUILD)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(ABSOLUTE_PATH folder)
    cmake_path(RELATIVE_PATH folder)
    string(MAKE_C_IDENTIFIER "${folder}" folder)
    list(LENGTH files_of_${folder} earlier)
    list(APPEND files_of_${folder} ${source})
    math(EXPR part "${earlier} / ${size}")
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder}${part})
  endforeach()
  # g++ takes an included source file for a header.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()
