foreach(example CalibrateAndHedge CrackSpread NaturalGas PaperTables Sensitivities WtiAverage WtiSmile)
  add_executable(${example} ${example}/${example}.cpp)
  target_link_libraries(${example} PRIVATE ql_ext-papers)
  ql_ext_set_warnings(${example})
  if(QL_EXT_BUILD_TEST_SUITE)
    add_test(NAME example.${example} COMMAND ${example})
  endif()
endforeach()

# The book uses POSIX to tell a terminal from a file.
if(UNIX)
  add_subdirectory(AsianBook)
endif()
