// Sets of numbers in device memory, 32 to a word.
#pragma once

#include <cstdint>

#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

template <class Index>
__device__ __forceinline__ bool test_bit(const std::uint32_t* bitmap, Index index) {
  return ((bitmap[index / 32] >> (index % 32)) & 1U) != 0;
}

__device__ __forceinline__ void set_bit(std::uint32_t* bitmap, std::uint64_t index) {
  atomicOr(bitmap + index / 32, 1U << (index % 32));
}

}  // namespace hyperball::cuda
