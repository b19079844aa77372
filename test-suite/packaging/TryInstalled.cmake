# Installs the project, then builds and runs an outside program by find_package and by pkg-config.
function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

set(prefix ${WORK}/prefix)
file(REMOVE_RECURSE ${prefix} ${WORK}/consumer)
run(${CMAKE_COMMAND} --install ${PROJECT} --prefix ${prefix} --config ${CONFIG})
# The outside program must find the QuantLib that the library was built with.
cmake_path(GET QUANTLIB_HEADERS PARENT_PATH quantlib)
string(JOIN "\;" search_path ${prefix} ${quantlib} ${SEARCH_PATH})
set(configure ${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR}/consumer --no-warn-unused-cli
              -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_CXX_FLAGS=${FLAGS} -DBoost_DIR=${BOOST_DIR})
foreach(use_pkg_config OFF ON)
  execute_process(COMMAND ${configure} -B ${WORK}/consumer -DCMAKE_PREFIX_PATH=${search_path}
                          -DQuantLib_DIR=${QUANTLIB_DIR} -DUSE_PKG_CONFIG=${use_pkg_config}
                  COMMAND_ERROR_IS_FATAL ANY)
  run(${CMAKE_COMMAND} --build ${WORK}/consumer)
  run(${WORK}/consumer/consumer)
endforeach()

# It must be refused any other.
set(other ${WORK}/other-quantlib)
file(REMOVE_RECURSE ${other})
file(WRITE ${other}/include/ql/version.hpp "#define QL_VERSION \"9.9\"\n")
file(WRITE ${other}/QuantLibConfig.cmake "add_library(QuantLib::QuantLib INTERFACE IMPORTED)
     target_include_directories(QuantLib::QuantLib INTERFACE ${other}/include)\n")
execute_process(COMMAND ${configure} -B ${other}/build -DCMAKE_PREFIX_PATH=${search_path}
                        -DQuantLib_DIR=${other}
                RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE complaint)
if(status EQUAL 0 OR NOT complaint MATCHES "built with QuantLib.*9\\.9")
  message(FATAL_ERROR "The package did not refuse QuantLib 9.9:\n${complaint}")
endif()
if(EXISTS ${prefix}/bin/ql-asian-book)
  set(sample ${prefix}/share/ql_ext/sample-book)
  run(${prefix}/bin/ql-asian-book --date 2007-03-01 --rate 0.0525 --calendar NYSE --model futures
      --curve ${sample}/curve.csv --trades ${sample}/trades.csv)
endif()
