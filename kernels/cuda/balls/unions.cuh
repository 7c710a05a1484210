// Unions of rows, with each lane of a group holding 16 bytes.
//
// The groups of a warp work on different lists but stay in step: every loop here runs until the whole warp is
// done, so each shuffle and ballot names all 32 lanes and none waits on a diverged branch.
#pragma once

#include "kernels/cuda/balls/forms.cuh"
#include "kernels/cuda/balls/rows.hpp"
#include "kernels/cuda/runtime/bitmap.cuh"
#include "kernels/cuda/runtime/warp.cuh"

namespace hyperball::cuda {

/// The loads that a lane has in flight before it merges any.
constexpr unsigned rows_in_flight = 4;

/// The lanes that hold one row. A row of more than 512 bytes is worked through in slices of that size.
HYPERBALL_SHARED unsigned group_lanes(const RowsView& rows) { return smaller(rows.vectors, warp_lanes); }

__device__ __forceinline__ bool differ(uint4 a, uint4 b) {
  return ((a.x ^ b.x) | (a.y ^ b.y) | (a.z ^ b.z) | (a.w ^ b.w)) != 0;
}

/// Gives each group of a team the union of what its groups hold.
template <class F>
__device__ __forceinline__ uint4 merge_groups(uint4 own, unsigned group, unsigned team) {
  for (auto step = static_cast<int>(group); step < static_cast<int>(team); step *= 2) {
    own = merge<F>(own, {__shfl_xor_sync(all_lanes, own.x, step), __shfl_xor_sync(all_lanes, own.y, step),
                         __shfl_xor_sync(all_lanes, own.z, step), __shfl_xor_sync(all_lanes, own.w, step)});
  }
  return own;
}

/// Whether `row` would gain nothing from `ceiling`, which is null or in the CPU's form. One lane can ask, since
/// most rows that would gain show it in their first vector.
template <class C>
__device__ __forceinline__ bool covers(const uint4* row, const uint4* ceiling, unsigned vectors) {
  if (ceiling == nullptr) return false;
#pragma unroll 1
  for (unsigned column = 0; column < vectors; ++column) {
    if (differ(row[column], merge<Form<C>>(row[column], converted<Form<C>>(ceiling[column])))) return false;
  }
  return true;
}

/// The whole grid copies the rows of a transfer's nodes into it.
__device__ __forceinline__ void collect(const RowsView& rows, const Transfer& transfer) {
  for (auto at = static_cast<unsigned>(thread_id()); at < transfer.vectors; at += gridDim.x * block_threads) {
    const uint4 vector = rows.row_of(transfer.nodes[at / rows.vectors])[at % rows.vectors];
    transfer.rows[at] = rows.planar ? turned(vector) : vector;
  }
}

struct Union {
  uint4 registers;     ///< The same vector of each row, merged.
  unsigned live_arcs;  ///< Those that its group found, in the first lane of that.
};

/// In shared memory: the rows that a warp is about to fetch, by index among the senders.
struct alignas(16) Fetches {
  Node senders[warp_lanes * rows_in_flight];
};

/// Merges vector `column` of the rows of those of `senders` that changed in the last round. The list belongs to
/// a team of lanes, which is one group or the whole warp, and each of the team's groups gets the result.
///
/// The lanes of a group test an arc each, and list the live ones. The row of zeros pads that list, so that no
/// load depends on a condition.
template <class F>
__device__ __forceinline__ Union unite(const RowsView& rows, const Node* senders, unsigned count, unsigned team,
                                       unsigned column, Fetches& fetches) {
  // In bytes, an address takes one multiply-add.
  const auto* last_round = reinterpret_cast<const char*>(rows.sender_row(1 - rows.generation, 0) + column);
  const unsigned lanes = group_lanes(rows);
  const unsigned group = group_mask(lanes);
  const unsigned place = lane_id() & (lanes - 1);
  Node* listed = fetches.senders + (lane_id() - place) * (lanes < rows_in_flight ? rows_in_flight : 1);
  F form;
  unsigned live_arcs = 0;
  for (unsigned at = lane_id() & (team - 1); __any_sync(all_lanes, at < count);) {
    unsigned found = 0;
    // A narrow group goes round again, to have as many rows in flight.
#pragma unroll 1
    for (unsigned first = 0; first < rows_in_flight; first += lanes, at += team) {
      const Node sender = at < count ? __ldg(senders + at) : 0;
      const bool live = at < count && test_bit(rows.modified_last_round, sender);
      const unsigned live_lanes = __ballot_sync(all_lanes, live) & group;
      const auto before = static_cast<unsigned>(__popc(live_lanes & ((1U << lane_id()) - 1)));
      listed[first + (live ? before : lanes - 1 - (place - before))] = live ? sender : rows.zero_row();
      found += __popc(live_lanes);
    }
    live_arcs += place == 0 ? found : 0;
    __syncwarp();
#pragma unroll 1
    for (unsigned first = 0; __any_sync(all_lanes, first < found); first += rows_in_flight) {
      struct alignas(16) Some {
        Node senders[rows_in_flight];
      };
      const Some some = *reinterpret_cast<const Some*>(listed + first);
      uint4 loaded[rows_in_flight];
#pragma unroll
      for (unsigned i = 0; i < rows_in_flight; ++i)
        loaded[i] =
            __ldg(reinterpret_cast<const uint4*>(last_round + std::uint64_t{some.senders[i]} * rows.bytes));
      // Without this the compiler saves registers by merging, and so waiting, before it has issued every load.
      // It also keeps the next arcs from being listed too early.
      __syncwarp();
#pragma unroll
      for (const uint4& vector : loaded) form.add(vector);
    }
  }
  return {merge_groups<F>(form.result(), lanes, team), live_arcs};
}

/// Merges `word` into memory that other warps merge into too. Most find that they add nothing, and only read.
/// An atomic operation covers one word, so that memory holds the CPU's form.
template <class C>
__device__ __forceinline__ void merge_atomically(std::uint32_t* target, std::uint32_t word) {
  std::uint32_t seen = __ldcg(target);
  for (std::uint32_t merged = C::merge(seen, word); merged != seen; merged = C::merge(seen, word)) {
    const std::uint32_t found = atomicCAS(target, seen, merged);
    if (found == seen) return;
    seen = found;
  }
}

template <class C>
__device__ __forceinline__ void merge_atomically(uint4* target, uint4 vector) {
  vector = converted<Form<C>>(vector);
  merge_atomically<C>(&target->x, vector.x);
  merge_atomically<C>(&target->y, vector.y);
  merge_atomically<C>(&target->z, vector.z);
  merge_atomically<C>(&target->w, vector.w);
}

/// Calls `visit(bit)` for each bit of a batched row that vector `column` has gained.
template <class Visit>
__device__ __forceinline__ void for_each_new_bit(uint4 before, uint4 after, unsigned column, Visit visit) {
  const std::uint32_t gained[] = {after.x & ~before.x, after.y & ~before.y, after.z & ~before.z,
                                  after.w & ~before.w};
#pragma unroll
  for (unsigned word = 0; word < 4; ++word) {
    for (std::uint32_t bits = gained[word]; bits != 0; bits &= bits - 1) {
      visit(column * 128 + word * 32 + __ffs(static_cast<int>(bits)) - 1);
    }
  }
}

}  // namespace hyperball::cuda
