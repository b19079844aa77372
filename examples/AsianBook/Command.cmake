# The command's sources and decoders, for its own build and for the Python package's.
find_package(Boost CONFIG QUIET COMPONENTS program_options)
find_package(EXPAT QUIET)
find_package(Iconv QUIET)
find_path(FREEXL_INCLUDE_DIR freexl.h)
find_library(FREEXL_LIBRARY freexl)
find_path(LIBCSV_INCLUDE_DIR csv.h)
find_library(LIBCSV_LIBRARY csv)
find_path(LIBZIP_INCLUDE_DIR zip.h)
find_library(LIBZIP_LIBRARY zip)

# Empty if the command can be built.
set(command_needs "")
if(NOT (TARGET Boost::program_options AND EXPAT_FOUND AND Iconv_FOUND AND FREEXL_INCLUDE_DIR
        AND LIBCSV_INCLUDE_DIR AND LIBZIP_INCLUDE_DIR))
  string(CONCAT command_needs "ql-asian-book needs Boost.Program_options, Expat, FreeXL, libcsv and libzip: on "
         "Debian, install libboost-program-options-dev libexpat1-dev libfreexl-dev libcsv-dev libzip-dev")
endif()

# The caller links it to the library.
function(ql_ext_add_command target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/*.cpp)
  add_executable(${target} ${sources})
  target_include_directories(${target} SYSTEM PRIVATE
    ${FREEXL_INCLUDE_DIR} ${LIBCSV_INCLUDE_DIR} ${LIBZIP_INCLUDE_DIR})
  target_link_libraries(${target} PRIVATE Boost::program_options EXPAT::EXPAT Iconv::Iconv
    ${FREEXL_LIBRARY} ${LIBCSV_LIBRARY} ${LIBZIP_LIBRARY})
  target_compile_definitions(${target} PRIVATE QL_EXT_BOOK_VERSION="${PROJECT_VERSION}")
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ql-asian-book)
  ql_ext_set_warnings(${target})
  ql_ext_compile_together(${target})
endfunction()
