# Compiler settings, and the functions with which each folder declares its sources.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# A fused multiply-add rounds differently, and output must not depend on the instruction set.
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off>)

# Highway's shared library is slow to load, and an optimised build needs only its headers.
add_link_options(-Wl,--as-needed)

if(HYPERBALL_SANITIZE)
  # These checks add much to the time to compile. The code has hardly a downcast, and AddressSanitizer reports any
  # use of a bad pointer.
  set(left_out vptr,null,pointer-overflow,object-size)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize=${left_out} -fno-sanitize-recover=all)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${sanitizers}>")
  add_link_options(${sanitizers})
endif()

# Gives a target the project's internal headers, libraries and warnings.
function(hyperball_internal target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${target} PRIVATE ${hyperball_libraries})
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wshadow>")
  if(HYPERBALL_WIDE_NODES)
    target_compile_definitions(${target} PRIVATE HYPERBALL_WIDE_NODES)
  endif()
endfunction()

# Has a target of a unity build read cmake/precompiled.hpp, and any further headers, ready parsed. Targets with the
# same `name` share them. A program is compiled as the libraries are, or they would not fit it.
function(hyperball_precompiled target name)
  if(NOT CMAKE_UNITY_BUILD)
    return()
  endif()
  if(NOT TARGET ${name}_headers)
    file(CONFIGURE OUTPUT ${name}_headers.cpp CONTENT "")
    add_library(${name}_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${name}_headers.cpp)
    hyperball_internal(${name}_headers)
    # Clang refuses them if only one side is optimised.
    if(name STREQUAL optimised)
      target_compile_options(${name}_headers PRIVATE -O1)
    endif()
    target_precompile_headers(${name}_headers PRIVATE ${PROJECT_SOURCE_DIR}/cmake/precompiled.hpp ${ARGN})
  endif()
  target_precompile_headers(${target} REUSE_FROM ${name}_headers)
  target_compile_options(${target} PRIVATE -fPIC)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
endfunction()

# `hyperball_internal` for source that ships, where warnings can be errors.
function(hyperball_product target)
  hyperball_internal(${target})
  if(HYPERBALL_WERROR)
    target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-Werror>)
  endif()
endfunction()

# One folder's share of the library, as the target hyperball_NAME. A unity build compiles it as one file.
function(hyperball_part name)
  add_library(hyperball_${name} OBJECT ${ARGN})
  hyperball_product(hyperball_${name})
  # Under the sanitizers, optimising pays only where the tests spend their time. Other builds have no precompiled
  # headers, so that they show a missing #include and ccache can serve them.
  if(HYPERBALL_SANITIZE AND name MATCHES "^(cpu|common|base|graph)$")
    target_compile_options(hyperball_${name} PRIVATE -O1)
    hyperball_precompiled(hyperball_${name} optimised)
  elseif(HYPERBALL_SANITIZE)
    hyperball_precompiled(hyperball_${name} standard)
  endif()
  target_sources(hyperball PRIVATE $<TARGET_OBJECTS:hyperball_${name}>)
endfunction()
