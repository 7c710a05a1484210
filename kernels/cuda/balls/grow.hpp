// One round of ball growth over the lists that are in the bins.
#pragma once

#include <cstdint>

#include "kernels/cuda/balls/rows.hpp"
#include "kernels/cuda/runtime/bins.hpp"

namespace hyperball::cuda {

/// Every pointer is to device memory.
struct Growth {
  ListBatch predecessors;  ///< As indices among the senders.
  BinsView dense_bins;
  BinsView sparse_bins;  ///< These count if the last round's `cost` is at most `limit`.
  const std::uint64_t* cost;
  std::uint64_t limit;
  RowsView rows;
  const uint4* ceiling;  ///< See `Frontier::ceiling`.
  uint4* hub_rows;       ///< One for each hub that the bins can hold; zero before and after.
  Round round;
  Scores scores;
  RoundReport* totals;

  // Null unless the problem calls for them.
  const std::uint64_t* node_weights;
  const std::uint64_t* predecessor_weights;  ///< By node, for round 1 of a counter that is not batched.
  const std::uint64_t* bit_weights;          ///< The weight of each register's source.
  std::uint64_t* arrivals;                   ///< As in `BallProblem`.
};

/// The longest list that a group of lanes takes alone.
unsigned short_list_arcs(std::uint32_t row_bytes);

/// No list has more than `longest` arcs.
void grow(const Stream& stream, const Growth& growth, const AnyCounter& counter, std::uint64_t longest);

}  // namespace hyperball::cuda
