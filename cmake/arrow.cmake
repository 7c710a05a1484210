# Finds Apache Arrow's libraries and headers in a pyarrow package: the one that cmake/pyarrow.sh has put in the
# build folder, or else Python's own.

set(HYPERBALL_ARROW AUTO CACHE STRING "Read and write Parquet and Feather: AUTO, ON or OFF")
# As in cmake/pyarrow.sh and pyproject.toml. The library's interface changes with each major version.
set(arrow_version 2700)

# Programs find the module through their run path.
set(hyperball_module_folder ${PROJECT_BINARY_DIR}/modules)

if(HYPERBALL_ARROW)
  set(hyperball_pyarrow ${PROJECT_BINARY_DIR}/arrow/pyarrow)
  if(NOT EXISTS ${hyperball_pyarrow}/libparquet.so.${arrow_version})
    find_package(Python QUIET COMPONENTS Interpreter)
    execute_process(OUTPUT_VARIABLE hyperball_pyarrow OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET
      COMMAND ${Python_EXECUTABLE} -c "import importlib.util as u; print(*u.find_spec('pyarrow').submodule_search_locations)")
  endif()
  if(EXISTS ${hyperball_pyarrow}/libparquet.so.${arrow_version})
    set(hyperball_arrow_libraries
      ${hyperball_pyarrow}/libparquet.so.${arrow_version} ${hyperball_pyarrow}/libarrow.so.${arrow_version})
    set(CMAKE_BUILD_RPATH ${hyperball_module_folder})
  elseif(HYPERBALL_ARROW STREQUAL "AUTO")
    message(STATUS "No pyarrow 27, so no Parquet or Feather. To fetch it: sh cmake/pyarrow.sh ${PROJECT_BINARY_DIR}")
  else()
    message(FATAL_ERROR "No pyarrow 27. To fetch it: sh cmake/pyarrow.sh ${PROJECT_BINARY_DIR}")
  endif()
endif()
