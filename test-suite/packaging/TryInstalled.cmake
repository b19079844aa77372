# Installs the project, then builds and runs an outside program by find_package and by pkg-config.
function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

set(prefix ${WORK}/prefix)
file(REMOVE_RECURSE ${prefix} ${WORK}/consumer)
run(${CMAKE_COMMAND} --install ${PROJECT} --prefix ${prefix} --config ${CONFIG})
foreach(use_pkg_config OFF ON)
  run(${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR}/consumer -B ${WORK}/consumer
      -DCMAKE_CXX_COMPILER=${COMPILER} -DCMAKE_PREFIX_PATH=${prefix}
      -DUSE_PKG_CONFIG=${use_pkg_config})
  run(${CMAKE_COMMAND} --build ${WORK}/consumer)
  run(${WORK}/consumer/consumer)
endforeach()
if(EXISTS ${prefix}/bin/ql-asian-book)
  set(sample ${prefix}/share/ql_ext/sample-book)
  run(${prefix}/bin/ql-asian-book --date 2007-03-01 --rate 0.0525 --calendar NYSE --model futures
      --curve ${sample}/curve.csv --trades ${sample}/trades.csv)
endif()
