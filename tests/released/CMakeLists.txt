# What users wrote against release 0.1.0. The program sees only the public headers, as theirs do.
# tests/cli/test_released.py runs commands.txt, and tests/python/CMakeLists.txt runs script.py.
add_executable(released_program program.cpp)
target_link_libraries(released_program PRIVATE hyperball::hyperball)
target_compile_options(released_program PRIVATE -O0)
add_test(NAME "released: the C++ program" COMMAND released_program)
set_tests_properties("released: the C++ program" PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
