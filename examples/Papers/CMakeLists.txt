add_library(ql_ext-papers STATIC papermodels.cpp papertables.cpp publisheddata.cpp)
target_include_directories(ql_ext-papers PUBLIC .)
target_compile_definitions(ql_ext-papers PRIVATE
                           QL_EXT_DATA_FOLDER="${PROJECT_SOURCE_DIR}/test-suite/data")
target_link_libraries(ql_ext-papers PUBLIC ql_ext::ql_ext)
ql_ext_set_warnings(ql_ext-papers)
ql_ext_compile_together(ql_ext-papers)
