# The module's tests, on the package in build/python.
if(NOT HYPERBALL_PYTHON)
  return()
endif()

cmake_path(GET hyperball_pyarrow PARENT_PATH arrow_packages)
set(environment ${test_environment} HYPERBALL=$<TARGET_FILE:hyperball_command>
  PYTHONPATH=${PROJECT_BINARY_DIR}/python:${arrow_packages})
function(python_test title)
  add_test(NAME "python: ${title}" COMMAND ${test_python} ${ARGN})
  set_tests_properties("python: ${title}" PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 600 COST 20)
endfunction()

set(pytest -m pytest -q -p no:cacheprovider)
python_test("the module" ${pytest} ${CMAKE_CURRENT_SOURCE_DIR})
cmake_path(GET test_python PARENT_PATH programs)
if(EXISTS ${programs}/../newest)
  python_test("the newest NetworkX" ${pytest} -o pythonpath=${programs}/../newest ${CMAKE_CURRENT_SOURCE_DIR}/test_backend.py)
endif()
python_test("the released script" ${PROJECT_SOURCE_DIR}/tests/released/script.py)
python_test("the script of the second release" ${PROJECT_SOURCE_DIR}/tests/released/script_2.py)
