if(HYPERBALL_BENCH)
  find_package(benchmark REQUIRED)
  add_executable(bench_kernels kernels.cpp)
  hyperball_product(bench_kernels)
  target_link_libraries(bench_kernels PRIVATE hyperball benchmark::benchmark)
endif()

# The microbenchmark's options, which its twin on the emulator shares.
add_library(cuda_kernels_options OBJECT EXCLUDE_FROM_ALL cuda/options.cpp)
hyperball_product(cuda_kernels_options)
target_link_libraries(cuda_kernels_options PRIVATE cxxopts::cxxopts)
target_compile_options(cuda_kernels_options PRIVATE -O0)

# `make gpu-check` and `make standalone` build this on request.
if(hyperball_with_cuda)
  add_executable(cuda_kernels cuda/kernels.cpp cuda/yardsticks.cu)
  hyperball_product(cuda_kernels)
  hyperball_cuda_code(cuda_kernels)
  target_link_libraries(cuda_kernels PRIVATE hyperball cuda_kernels_options)
  target_compile_options(cuda_kernels PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O1>)
  if(NOT HYPERBALL_BENCH)
    set_target_properties(cuda_kernels PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endif()
