file(GLOB sources CONFIGURE_DEPENDS */*.cpp */*.cu)

if(hyperball_with_cuda)
  hyperball_part(cuda ${sources})
  hyperball_cuda_code(hyperball_cuda)
  target_link_libraries(hyperball PRIVATE CUDA::cudart_static)
else()
  hyperball_part(cuda runtime/footprint.cpp no_toolkit.cpp)
endif()

# The emulator compiles the same files as C++.
set(hyperball_cuda_sources ${sources} PARENT_SCOPE)
