// A warp folds the terms of a tile, and a second kernel folds the tiles. Nothing is atomic and no tile depends
// on the grid, so a sum has the same bytes on every GPU.
#include "kernels/cuda/products/steps.hpp"

#include "kernels/cuda/runtime/warp.cuh"

namespace hyperball::cuda {
namespace {

__device__ __forceinline__ double fold(bool largest, double a, double b) {
  return largest ? larger(a, b) : a + b;
}

__device__ __forceinline__ double fold_lanes(bool largest, double value) {
  for (int step = 1; step < static_cast<int>(warp_lanes); step *= 2)
    value = fold(largest, value, __shfl_xor_sync(all_lanes, value, step));
  return value;
}

template <class Step>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    take_step(const __grid_constant__ Step step, std::uint64_t size, double* parts) {
  if constexpr (Step::terms == 0) {
#pragma unroll 1
    for (std::uint64_t i = thread_id(); i < size; i += grid_threads()) step(i, nullptr);
  } else {
    const std::uint64_t tiles = divide_up(size, tile_entries);
    for (std::uint64_t tile = thread_id() / warp_lanes; tile < tiles; tile += grid_threads() / warp_lanes) {
      double folded[Step::terms] = {};
      const std::uint64_t end = smaller(size, (tile + 1) * tile_entries);
#pragma unroll 1
      for (std::uint64_t i = tile * tile_entries + lane_id(); i < end; i += warp_lanes) {
        double terms[Step::terms];
        step(i, terms);
#pragma unroll
        for (unsigned k = 0; k < Step::terms; ++k) folded[k] = fold(Step::largest, folded[k], terms[k]);
      }
#pragma unroll
      for (unsigned k = 0; k < Step::terms; ++k) {
        const double part = fold_lanes(Step::largest, folded[k]);
        if (lane_id() == 0) parts[k * tiles + tile] = part;
      }
    }
  }
}

/// A warp for each term.
__global__ void __launch_bounds__(block_threads, resident_blocks)
    fold_tiles(const double* parts, std::uint64_t tiles, unsigned terms, bool largest, double* results) {
  for (std::uint64_t k = thread_id() / warp_lanes; k < terms; k += grid_threads() / warp_lanes) {
    double folded = 0;
#pragma unroll 8
    for (std::uint64_t tile = lane_id(); tile < tiles; tile += warp_lanes)
      folded = fold(largest, folded, parts[k * tiles + tile]);
    folded = fold_lanes(largest, folded);
    if (lane_id() == 0) results[k] = folded;
  }
}

}  // namespace

Sums StepRunner::run(const VectorStep& step) const {
  return std::visit(
      [&]<class Step>(const Step& typed) {
        const std::uint64_t tiles = divide_up(size_, tile_entries);
        double* parts = parts_.data() + Sums().size();
        stream_.launch(take_step<Step>, Step::terms == 0 ? size_ : tiles * warp_lanes, 0, typed, size_, parts);
        Sums& results = *results_.data();
        results = {};
        if (Step::terms == 0) return results;
        stream_.launch(fold_tiles, Step::terms * warp_lanes, 0, parts, tiles, Step::terms, Step::largest,
                       parts_.data());
        stream_.download(results.data(), parts_.data(), Step::terms);
        stream_.finish();
        return results;
      },
      step);
}

}  // namespace hyperball::cuda
