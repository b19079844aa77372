# Gives one of this project's targets its language level and warnings.
function(ql_ext_set_warnings target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                           $<$<BOOL:${QL_EXT_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
endfunction()
