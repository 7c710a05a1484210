# Finds the CUDA toolkit. Sets hyperball_with_cuda, and defines hyperball_cuda_code for targets with .cu files.

set(HYPERBALL_CUDA AUTO CACHE STRING "Build the CUDA back end: ON, OFF, or AUTO if the toolkit is there")
set_property(CACHE HYPERBALL_CUDA PROPERTY STRINGS AUTO ON OFF)

find_program(HYPERBALL_NVCC NAMES ${CMAKE_CUDA_COMPILER} $ENV{CUDACXX} nvcc
  HINTS ${CUDAToolkit_ROOT} ENV CUDA_PATH ENV CUDA_HOME PATHS /usr/local/cuda /opt/cuda PATH_SUFFIXES bin)
mark_as_advanced(HYPERBALL_NVCC)

# Sets `problem` to why nvcc is of no use, if it is not. A failure inside enable_language could not be survived.
function(hyperball_probe_nvcc problem)
  if(NOT HYPERBALL_NVCC)
    set(${problem} "nvcc was not found" PARENT_SCOPE)
  elseif(NOT HYPERBALL_NVCC STREQUAL hyperball_working_nvcc)
    set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/nvcc_probe)
    file(WRITE ${probe}.cu "__global__ void probe() {}\n")
    execute_process(COMMAND ${HYPERBALL_NVCC} -ccbin ${CMAKE_CUDA_HOST_COMPILER} -std=c++20 -ptx ${probe}.cu
      -o ${probe}.ptx RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE errors)
    if(failed)
      set(${problem} "${HYPERBALL_NVCC} cannot compile C++20, which takes CUDA 12 or later: ${errors}" PARENT_SCOPE)
    else()
      set(hyperball_working_nvcc ${HYPERBALL_NVCC} CACHE INTERNAL "")
    endif()
  endif()
endfunction()

set(hyperball_with_cuda OFF)
if(HYPERBALL_CUDA)
  if(NOT CMAKE_CUDA_HOST_COMPILER)
    set(CMAKE_CUDA_HOST_COMPILER ${CMAKE_CXX_COMPILER})
  endif()
  hyperball_probe_nvcc(nvcc_problem)
  string(TOUPPER "${HYPERBALL_CUDA}" cuda_choice)
  if(NOT nvcc_problem)
    set(hyperball_with_cuda ON)
  elseif(cuda_choice STREQUAL "AUTO")
    message(STATUS "Building for the CPU only: ${nvcc_problem}")
  else()
    message(FATAL_ERROR "HYPERBALL_CUDA is ${HYPERBALL_CUDA}, but ${nvcc_problem}")
  endif()
endif()
if(NOT hyperball_with_cuda)
  return()
endif()

# The kernels use nothing newer than Turing. So by default one PTX is assembled for each family, where a list in
# CMAKE_CUDA_ARCHITECTURES would run the front end for each, at four times the cost.
if(NOT CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  set(CMAKE_CUDA_ARCHITECTURES OFF)
  execute_process(COMMAND ${HYPERBALL_NVCC} --list-gpu-code OUTPUT_VARIABLE known_code)
  string(REGEX MATCHALL "sm_(75|80|90|100|120)" gpu_code "${known_code}")
  list(JOIN gpu_code "," gpu_code)
  set(hyperball_gpu_code "--generate-code=arch=compute_75,code=[compute_75,${gpu_code}]")
endif()

set(CMAKE_CUDA_COMPILER ${HYPERBALL_NVCC})
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_RUNTIME_LIBRARY None)
enable_language(CUDA)
find_package(CUDAToolkit 12 REQUIRED)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_STANDARD_REQUIRED ON)
if(CMAKE_VERSION VERSION_LESS 3.25.2)
  # These versions do not know the flag.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
endif()

function(hyperball_cuda_code target)
  # CCCL may otherwise launch a kernel so that it overlaps the one before, on sm_90 and later. PTX for an older GPU
  # lacks the instruction that makes that safe (NVIDIA/cccl 9134). CCCL 3.0 ignores this; see library.cu.
  target_compile_definitions(${target} PRIVATE CCCL_DISABLE_PDL)
  # As on the CPU, a fused multiply-add would round differently.
  set(options ${hyperball_gpu_code} --fmad=false -Xcompiler=-Wall,-Wextra,-ffp-contract=off)
  if(HYPERBALL_WERROR)
    list(APPEND options --Werror=all-warnings)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${options}>")
  # The static runtime looks for the driver only when it is first called, so the program starts without one.
  target_link_libraries(${target} PRIVATE CUDA::cudart_static)
endfunction()
