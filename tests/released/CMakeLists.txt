# What users wrote against each release. The programs see only the public headers, as theirs do.
# tests/cli/test_released.py runs the command lines, and tests/python/CMakeLists.txt runs the scripts.
function(released_program name title)
  add_executable(released_${name} ${name}.cpp)
  target_link_libraries(released_${name} PRIVATE hyperball::hyperball)
  target_compile_options(released_${name} PRIVATE -O0)
  add_test(NAME "released: ${title}" COMMAND released_${name})
  set_tests_properties("released: ${title}" PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

released_program(program "the C++ program")
released_program(program_2 "the C++ program of the second release")
