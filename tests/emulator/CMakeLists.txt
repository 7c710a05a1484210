# The sources of kernels/cuda as C++, on the emulated GPU. Their objects come before the library when linking, so
# the public API runs on them too. This needs nothing of the CUDA toolkit.

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  message(STATUS "Leaving out the GPU emulator's tests: they need Linux")
  return()
endif()

add_library(emulated_cuda INTERFACE)
target_include_directories(emulated_cuda INTERFACE include ${CMAKE_CURRENT_BINARY_DIR}/include)
foreach(header cub/device/device_radix_sort.cuh cub/device/device_scan.cuh thrust/binary_search.h thrust/copy.h
    thrust/iterator/counting_iterator.h thrust/iterator/transform_iterator.h thrust/system/cuda/execution_policy.h
    thrust/system_error.h)
  file(CONFIGURE OUTPUT include/${header} CONTENT "#include \"tests/emulator/libraries.hpp\"\n")
endforeach()
target_compile_options(emulated_cuda INTERFACE
  -Wno-unknown-pragmas -fno-strict-aliasing -O1)

function(emulated_objects name)
  add_library(${name} OBJECT ${ARGN})
  hyperball_internal(${name})
  target_link_libraries(${name} PRIVATE emulated_cuda)
  set_source_files_properties(${ARGN} PROPERTIES LANGUAGE CXX)
endfunction()

set(kernel_sources ${hyperball_cuda_sources})
set(host_sources ${hyperball_cuda_sources})
list(FILTER kernel_sources INCLUDE REGEX "\\.cu$")
list(FILTER host_sources EXCLUDE REGEX "\\.cu$")
emulated_objects(emulated_kernels ${kernel_sources})
emulated_objects(emulated_host ${host_sources})
emulated_objects(emulator block.cpp fibre.cpp libraries.cpp machine.cpp memory.cpp races.cpp streams.cpp)
# Most of the time goes into the scheduler, which is not what the sanitizers are there to watch.
set_source_files_properties(block.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "-O2")
set(beside_kernels $<TARGET_OBJECTS:emulator> $<TARGET_OBJECTS:emulated_host>)
set(emulated $<TARGET_OBJECTS:emulated_kernels> ${beside_kernels})

hyperball_tests(emulated betweenness.cpp machines.cpp memory_plans.cpp traffic.cpp trust.cpp $<TARGET_OBJECTS:gpu_cases> ${emulated})

if(NOT HYPERBALL_SANITIZE)
  # The command and the microbenchmark on the emulated GPU. Their times mean nothing.
  add_executable(emulated_hyperball command.cpp ${emulated})
  set(bench ${PROJECT_SOURCE_DIR}/bench/cuda)
  add_executable(emulated_cuda_kernels ${bench}/kernels.cpp ${bench}/yardsticks.cu ${emulated})
  target_link_libraries(emulated_cuda_kernels PRIVATE cuda_kernels_options)
  set_source_files_properties(${bench}/yardsticks.cu PROPERTIES LANGUAGE CXX)
  foreach(program emulated_hyperball emulated_cuda_kernels)
    hyperball_internal(${program})
    target_link_libraries(${program} PRIVATE emulated_cuda hyperball_cli)
  endforeach()

  # Built on request, with the host's side of kernels/cuda optimised as in the product.
  set(host_time ${PROJECT_SOURCE_DIR}/bench/cuda/host_time.cpp)
  add_executable(host_time EXCLUDE_FROM_ALL ${host_time} ${hyperball_cuda_sources} $<TARGET_OBJECTS:emulator>)
  set_source_files_properties(${host_time} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  hyperball_internal(host_time)
  target_include_directories(host_time PRIVATE $<TARGET_PROPERTY:emulated_cuda,INTERFACE_INCLUDE_DIRECTORIES>)
  target_compile_options(host_time PRIVATE -Wno-unknown-pragmas -fno-strict-aliasing)
  target_link_libraries(host_time PRIVATE hyperball)
  hyperball_wrap(host_time ${host_time})

  string(REGEX MATCH "^[0-9]+" major ${CMAKE_CXX_COMPILER_VERSION})
  find_program(HYPERBALL_GCOV NAMES gcov-${major} gcov)
  mark_as_advanced(HYPERBALL_GCOV)
  if(HYPERBALL_GCOV AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    foreach(objects emulated_kernels emulated_host)
      target_compile_options(${objects} PRIVATE --coverage)
    endforeach()
    target_link_options(emulated_cuda INTERFACE --coverage)
    target_link_options(emulated_tests PRIVATE --coverage)
    set(coverage --gcov ${HYPERBALL_GCOV} $<TARGET_OBJECTS:emulated_kernels> $<TARGET_OBJECTS:emulated_host>)
  endif()

  add_test(NAME "emulated: make gpu-check passes, and its self-test reaches every line" COMMAND_EXPAND_LISTS
    COMMAND ${test_python} ${CMAKE_CURRENT_SOURCE_DIR}/first_card.py $<TARGET_FILE:hyperball_command>
      $<TARGET_FILE:emulated_hyperball> $<TARGET_FILE:emulated_cuda_kernels> ${coverage})

  include(faults.cmake)
endif()
