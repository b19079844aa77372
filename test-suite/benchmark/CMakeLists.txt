find_package(benchmark CONFIG REQUIRED)

add_executable(ql_ext-benchmark
  baskets.cpp engines.cpp futures.cpp harness.cpp inversions.cpp main.cpp risk.cpp)
target_link_libraries(ql_ext-benchmark PRIVATE ql_ext-papers ql_ext::Highway benchmark::benchmark)
ql_ext_set_warnings(ql_ext-benchmark)
ql_ext_compile_together(ql_ext-benchmark)

if(TARGET ql-asian-book)
  target_sources(ql_ext-benchmark PRIVATE book.cpp)
  add_dependencies(ql_ext-benchmark ql-asian-book)
  set_source_files_properties(book.cpp PROPERTIES COMPILE_DEFINITIONS
    "QL_EXT_BOOK=\"$<TARGET_FILE:ql-asian-book>\";QL_EXT_BOOK_CURVE=\"${PROJECT_SOURCE_DIR}/examples/AsianBook/curve.csv\"")
endif()
