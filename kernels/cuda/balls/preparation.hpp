// What the host works out once for a graph, however many GPUs then grow its balls.
#pragma once

#include <vector>

#include "kernels/cuda/balls/ball_memory.hpp"

namespace hyperball::cuda {

struct Preparation {
  /// For devices with `bytes` each.
  Preparation(const BallProblem& problem, std::uint64_t bytes, const Limits& limits);

  BallSizes sizes;
  MatrixRows predecessors;
  MatrixRows successors;
  bool directed;
  ListPlan lists;
  /// Whether the device has room to find the nodes of a sparse round. Without that, it filters every list.
  bool frontier = false;
  bool ceiling;           ///< Whether full rows are skipped.
  bool searches = false;  ///< Whether it also has room for a breadth-first search.
  ListSample audited;
  std::vector<std::uint64_t> predecessor_weights;  ///< By node. Empty unless round 1 needs it.
};

}  // namespace hyperball::cuda
