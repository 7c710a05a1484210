// Putting a list into its bin, and finding the arcs of a hub's piece.
#pragma once

#include "kernels/cuda/runtime/bins.hpp"
#include "kernels/cuda/runtime/warp.cuh"

namespace hyperball::cuda {

/// Every lane of the warp calls this; one without a list passes a `length` of 0.
__device__ __forceinline__ void add_to_bin(const BinsView& bins, Node list, std::uint64_t length) {
  const bool is_short = length > 0 && length <= bins.short_arcs;
  const bool is_long = length > bins.short_arcs && length <= piece_arcs;
  const std::uint64_t short_place = warp_append(&bins.size[short_lists], is_short);
  const std::uint64_t long_place = warp_append(&bins.size[long_lists], is_long);
  if (is_short) bins.lists[short_place] = list;
  if (is_long) bins.lists[bins.capacity - 1 - long_place] = list;
  if (length <= piece_arcs) return;

  const std::uint64_t pieces = divide_up(length, piece_arcs);
  const std::uint64_t hub = atomic_add(&bins.size[hub_lists], 1);
  const std::uint64_t first_piece = atomic_add(&bins.size[hub_pieces], pieces);
  bins.hubs[hub] = {list, first_piece};
  for (std::uint64_t piece = 0; piece < pieces; ++piece) bins.piece_hubs[first_piece + piece] = hub;
}

struct Stretch {
  std::uint64_t first;
  unsigned arcs;
};

__device__ __forceinline__ Stretch piece_stretch(const BinsView& bins, const ListBatch& batch,
                                                 std::uint64_t piece) {
  const Hub hub = bins.hubs[bins.piece_hubs[piece]];
  const std::uint64_t first = batch.offsets[hub.list] + (piece - hub.first_piece) * piece_arcs;
  return {first,
          static_cast<unsigned>(smaller<std::uint64_t>(batch.offsets[hub.list + 1] - first, piece_arcs))};
}

}  // namespace hyperball::cuda
