file(GLOB sources CONFIGURE_DEPENDS */*.cpp */*.cu)

if(hyperball_with_cuda)
  set(own ${sources})
  list(FILTER own EXCLUDE REGEX "/library\\.cu$")
  hyperball_part(cccl runtime/library.cu)
  hyperball_cuda_code(hyperball_cccl)
  hyperball_part(cuda ${own})
  hyperball_cuda_code(hyperball_cuda)
  # Only our own kernels are held to this. CUB's scan spills one register on some cards.
  target_compile_options(hyperball_cuda PRIVATE
    "$<$<COMPILE_LANGUAGE:CUDA>:-Xptxas=--warn-on-spills,--warn-on-local-memory-usage>")
  target_link_libraries(hyperball PRIVATE CUDA::cudart_static)
else()
  hyperball_part(cuda runtime/footprint.cpp no_toolkit.cpp)
endif()

# The emulator compiles the same files as C++.
set(hyperball_cuda_sources ${sources} PARENT_SCOPE)
