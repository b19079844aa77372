include(Command.cmake)
if(command_needs)
  message(FATAL_ERROR "${command_needs}; or set QL_EXT_BUILD_EXAMPLES=OFF")
endif()
ql_ext_add_command(ql-asian-book)
target_link_libraries(ql-asian-book PRIVATE ql_ext::ql_ext)

cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR}
           OUTPUT_VARIABLE to_libraries)
set_target_properties(ql-asian-book PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples
  INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>/${to_libraries}")
install(TARGETS ql-asian-book)
install(FILES NOTICE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ql_ext)
install(FILES curve.csv trades.csv DESTINATION ${CMAKE_INSTALL_DATADIR}/ql_ext/sample-book)
install(DIRECTORY desk DESTINATION ${CMAKE_INSTALL_DATADIR}/ql_ext/sample-book)

if(QL_EXT_BUILD_TEST_SUITE)
  # The README's command.
  add_test(NAME example.desk WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}/desk
    COMMAND ql-asian-book --date 2026-12-18 --rates rates.csv --curve wti=wti.csv --curve brent=brent.csv
      --smiles smiles.csv --fixings fixings.csv --trades blotter.csv --previous yesterday/market.json
      --history wti=wti-history.csv --history brent=brent-history.csv --covariance typical
      --commodity-correlation 0.96 --strict --report ${CMAKE_CURRENT_BINARY_DIR}/desk.html)
endif()
