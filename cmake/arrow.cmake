# Finds Apache Arrow's libraries and headers in a pyarrow package: the one that cmake/pyarrow.sh has put in the
# build folder, or else Python's own.

set(HYPERBALL_ARROW AUTO CACHE STRING "Read and write Parquet and Feather: AUTO, ON or OFF")

# Programs find the module through their run path.
set(hyperball_module_folder ${PROJECT_BINARY_DIR}/modules)

if(HYPERBALL_ARROW)
  # As in cmake/pyarrow.sh. The library's interface changes with each major version, so a program needs at run time
  # the one that it was built with.
  set(arrow_versions "2[5-7]00")
  set(hyperball_pyarrow ${PROJECT_BINARY_DIR}/arrow/pyarrow)
  if(NOT EXISTS ${hyperball_pyarrow})
    find_package(Python QUIET COMPONENTS Interpreter)
    execute_process(OUTPUT_VARIABLE hyperball_pyarrow OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET
      COMMAND ${Python_EXECUTABLE} -c "import importlib.util as u; print(*u.find_spec('pyarrow').submodule_search_locations)")
  endif()
  file(GLOB hyperball_arrow_libraries
    ${hyperball_pyarrow}/libparquet.so.${arrow_versions} ${hyperball_pyarrow}/libarrow.so.${arrow_versions})
  set(remedy "To fetch it: sh cmake/pyarrow.sh ${PROJECT_BINARY_DIR}")
  if(hyperball_arrow_libraries)
    set(CMAKE_BUILD_RPATH ${hyperball_module_folder})
  elseif(HYPERBALL_ARROW STREQUAL "AUTO")
    message(STATUS "No pyarrow 25, 26 or 27, so no Parquet or Feather. ${remedy}")
  else()
    message(FATAL_ERROR "No pyarrow 25, 26 or 27. ${remedy}")
  endif()
endif()
