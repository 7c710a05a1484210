# The command line is tested from outside, with references that are written in Python.
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

set(environment OMP_WAIT_POLICY=passive PYTHONDONTWRITEBYTECODE=1 HYPERBALL=$<TARGET_FILE:hyperball_command>)
if(TARGET hyperball_mpi)
  list(APPEND environment HYPERBALL_MPI=$<TARGET_FILE:hyperball_mpi> HYPERBALL_MPIEXEC=${hyperball_mpiexec})
endif()
if(hyperball_arrow_libraries)
  cmake_path(GET hyperball_pyarrow PARENT_PATH packages)
  list(APPEND environment HYPERBALL_PYARROW=${packages})
endif()

# Each test case is a test of its own. Those whose names end in _slow stay out of the sanitizer run.
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${scripts})
foreach(script IN LISTS scripts)
  cmake_path(GET script STEM module)
  file(STRINGS ${script} cases REGEX "^    def test_")
  foreach(case IN LISTS cases)
    string(REGEX MATCH "test_([a-z0-9_]+)" case "${case}")
    string(REPLACE "_" " " title "cli: ${CMAKE_MATCH_1}")
    add_test(NAME "${title}" COMMAND Python3::Interpreter -m unittest ${module}.Tests.${case}
      WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_tests_properties("${title}" PROPERTIES
      ENVIRONMENT "${environment}" SKIP_REGULAR_EXPRESSION "OK \\(skipped" TIMEOUT 600)
    if(case MATCHES "_slow$")
      set_tests_properties("${title}" PROPERTIES LABELS slow)
    endif()
  endforeach()
endforeach()
