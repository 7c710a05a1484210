// Brandes's algorithm from a batch of sources at once, one in each vector lane.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "hyperball/context.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/common/lists.hpp"
#include "kernels/cpu/paths/dependency_sums.hpp"

namespace hyperball::cpu {

/// A bit for each source of the batch.
using LaneSet = std::uint16_t;
constexpr std::size_t batch_lanes = 16;

struct Source {
  Node node = 0;
  Node start = 0;  ///< The level at which its search begins. This changes the speed alone.
};

/// One thread's arrays for searches. It is clean between calls, unless a call throws.
struct BrandesSpace {
  /// Some lanes reach a node at one level. The first `steps` of its arcs in `trail` lead on from there.
  struct Visit {
    Node node;
    Node steps;
    LaneSet lanes;
  };
  /// An arc to `node` that lies on shortest paths in some lanes.
  struct Step {
    Node node;
    LaneSet lanes;
  };

  /// Up to `trail_steps` steps are remembered for the way back; further ones are found again.
  BrandesSpace(Node nodes, std::uint64_t trail_steps);
  static double bytes(Node nodes, std::uint64_t trail_steps);

  Buffer<double> paths;      ///< A row of lanes for each node.
  Buffer<LaneSet> seen;      ///< The lanes that have reached each node.
  Buffer<LaneSet> arriving;  ///< Those that reach it at the next level.
  Buffer<Visit> visits;
  Buffer<Step> trail;
  std::vector<std::size_t> levels;  ///< Where each level starts in `visits`.
};

/// Adds to `totals` the dependency of each source on every other node. `graph` is a plain list of successors,
/// and there are at most `batch_lanes` distinct sources, in rising order of start. Calls `progress` now and
/// then. Paths have at most `longest` arcs. Returns the lanes whose path counts left the range of a double;
/// they add nothing.
LaneSet add_dependencies(const Lists& graph, std::span<const Source> sources, std::uint64_t longest, Simd simd,
                         BrandesSpace& space, DependencySums& totals, const std::function<void()>& progress);

}  // namespace hyperball::cpu
