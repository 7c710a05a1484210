# The cases for any GPU. tests/emulator links the same objects to the emulated one.
add_library(gpu_cases OBJECT betweenness.cpp graphs.cpp products.cpp public_api.cpp rounds.cpp)
hyperball_internal(gpu_cases)
target_link_libraries(gpu_cases PRIVATE test_support)
hyperball_precompiled(gpu_cases catch)
if(NOT HYPERBALL_SANITIZE)
  target_compile_options(gpu_cases PRIVATE -Og)
endif()

hyperball_tests(cuda without_gpu.cpp $<TARGET_OBJECTS:gpu_cases>)

if(hyperball_with_cuda)
  add_test(NAME "cuda: machine code" COMMAND_EXPAND_LISTS
    COMMAND ${test_python} ${CMAKE_CURRENT_SOURCE_DIR}/machine_code.py --tools ${CUDAToolkit_BIN_DIR}
      --library $<TARGET_OBJECTS:hyperball_cccl> $<TARGET_OBJECTS:hyperball_cuda>)
  set_tests_properties("cuda: machine code" PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:")
endif()

# The names of the calls behind <<<...>>> are those of this version.
if(hyperball_with_cuda AND CUDAToolkit_VERSION_MAJOR EQUAL 13)
  hyperball_tests(cccl library_calls.cpp)
  target_link_libraries(cccl_tests PRIVATE CUDA::cudart_static)
  hyperball_wrap(cccl_tests library_calls.cpp)
endif()
