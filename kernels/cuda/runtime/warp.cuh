// What the lanes of a warp do together. Every lane of the warp must make each of these calls.
#pragma once

#include <cstdint>

#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

constexpr unsigned all_lanes = 0xffffffffU;

__device__ __forceinline__ unsigned lane_id() { return threadIdx.x % warp_lanes; }
__device__ __forceinline__ std::uint64_t thread_id() {
  return std::uint64_t{blockIdx.x} * block_threads + threadIdx.x;
}
__device__ __forceinline__ std::uint64_t grid_threads() { return std::uint64_t{gridDim.x} * block_threads; }
/// As if the launches of all turns were one grid.
__device__ __forceinline__ std::uint64_t thread_id(Turn turn) {
  return thread_id() + turn.index * grid_threads();
}
__device__ __forceinline__ std::uint64_t grid_threads(Turn turn) { return turn.count * grid_threads(); }

/// The mask of this lane's group, when the warp is cut into groups of `width`, a power of two.
__device__ __forceinline__ unsigned group_mask(unsigned width) {
  return (all_lanes >> (warp_lanes - width)) << (lane_id() & ~(width - 1));
}

/// The sum over this lane's group, added in an order that depends on `width` alone.
template <class T>
__device__ __forceinline__ T group_sum(T value, unsigned width = warp_lanes) {
  for (unsigned step = 1; step < width; step *= 2)
    value += __shfl_xor_sync(all_lanes, value, static_cast<int>(step));
  return value;
}

/// The sum over the lanes up to this one.
__device__ __forceinline__ std::uint64_t running_sum(std::uint64_t value) {
  for (unsigned step = 1; step < warp_lanes; step *= 2) {
    const std::uint64_t before = __shfl_up_sync(all_lanes, value, step);
    if (lane_id() >= step) value += before;
  }
  return value;
}

/// Returns the value before.
__device__ __forceinline__ std::uint64_t atomic_add(std::uint64_t* total, std::uint64_t value) {
  return atomicAdd(reinterpret_cast<unsigned long long*>(total), value);
}

/// Adds every lane's value with one atomic operation.
__device__ __forceinline__ void warp_add(std::uint64_t* total, std::uint64_t value) {
  const std::uint64_t sum = group_sum(value);
  if (lane_id() == 0 && sum != 0) atomic_add(total, sum);
}

/// Takes `count` places for the whole warp at the end of a queue, and returns the first.
__device__ __forceinline__ std::uint64_t warp_take(std::uint64_t* size, std::uint64_t count) {
  return __shfl_sync(all_lanes, lane_id() == 0 ? atomic_add(size, count) : 0, 0);
}

/// A place at the end of a queue for each lane that wants one, in the order of the lanes.
__device__ __forceinline__ std::uint64_t warp_append(std::uint64_t* size, bool wanted) {
  const unsigned lanes = __ballot_sync(all_lanes, wanted);
  if (lanes == 0) return 0;
  return warp_take(size, __popc(lanes)) + __popc(lanes & ((1U << lane_id()) - 1));
}

}  // namespace hyperball::cuda
