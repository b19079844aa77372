find_package(Boost CONFIG REQUIRED COMPONENTS locale program_options)
find_package(FastFloat CONFIG REQUIRED)
find_path(LIBCSV_INCLUDE_DIR csv.h REQUIRED)
find_library(LIBCSV_LIBRARY csv REQUIRED)

add_executable(ql-asian-book
  dates.cpp fields.cpp main.cpp market.cpp numbers.cpp records.cpp report.cpp settings.cpp
  table.cpp textfile.cpp trades.cpp)
target_include_directories(ql-asian-book SYSTEM PRIVATE ${LIBCSV_INCLUDE_DIR})
target_link_libraries(ql-asian-book PRIVATE
  ql_ext::ql_ext Boost::locale Boost::program_options FastFloat::fast_float
  ${LIBCSV_LIBRARY})
ql_ext_set_warnings(ql-asian-book)

cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR}
           OUTPUT_VARIABLE to_libraries)
set_target_properties(ql-asian-book PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples
  INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>/${to_libraries}")
install(TARGETS ql-asian-book)
install(FILES NOTICE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/ql_ext)
install(FILES curve.csv trades.csv DESTINATION ${CMAKE_INSTALL_DATADIR}/ql_ext/sample-book)
