// Brandes's algorithm from a batch of sources at once, one in each vector lane: by arcs or by length, for nodes
// or for arcs, and for several radii.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "kernels/brandes/task.hpp"
#include "kernels/cpu/brandes/lane_distances.hpp"

namespace hyperball::cpu {

struct BrandesTask : DependencyTask {
  const Network* network = nullptr;  ///< For a search by length. Its shortest paths form no cycle.
  double slack = 0;                  ///< Lengths that differ by more do not tie.
  /// For each part of a node that was split, the first part of that node. Empty if none was split.
  std::span<const Node> owners;

  [[nodiscard]] Node nodes() const { return network != nullptr ? network->nodes() : successors.nodes(); }
  [[nodiscard]] std::uint64_t arcs() const {
    return network != nullptr ? network->links.size() : successors.arcs();
  }
  [[nodiscard]] std::uint64_t items() const { return of_arcs ? arcs() : nodes(); }
};

/// One thread's arrays for searches. They are clean between calls, unless a call throws.
struct BrandesSpace {
  /// Some lanes go on from a node together, along so many `steps`.
  struct Visit {
    Node node;
    Node steps;
    LaneSet lanes;
  };
  /// An arc that lies on shortest paths in some lanes.
  struct Step {
    Node to;  ///< Its target, or where arcs get the credit, its place in its list.
    LaneSet lanes;
  };
  /// The lanes that wait at a node, in a search by length.
  struct Waiting {
    LaneSet due;      ///< Have a path to it, and have not gone on.
    LaneSet ready;    ///< Have come over all their arcs.
    LaneSet crowded;  ///< Have yet to come over more than one.
  };

  /// Rows are fetched so far ahead, and the trail has as much room at each end.
  static constexpr std::size_t steps_ahead = 16;

  /// There are `batch_lanes` or `wide_lanes`. Up to `trail_steps` steps are remembered for the way back, and
  /// further ones are found again.
  BrandesSpace(const BrandesTask& task, std::size_t lane_count, std::uint64_t trail_steps);
  static double bytes(const BrandesTask& task, std::size_t lanes, std::uint64_t trail_steps);

  std::size_t lanes;
  Buffer<std::byte> paths;   ///< A row of lanes for each node.
  Buffer<std::byte> onward;  ///< With several radii, rows for the way back that leave the paths as they are.
  Buffer<float> contrasts;   ///< Half a row for each item.
  std::vector<std::uint64_t> unsquared;  ///< The items that have some.
  Buffer<LaneSet> own;                   ///< For each owner, the lanes that start at it.
  Buffer<LaneSet> seen;                  ///< The lanes that have reached each node.
  Buffer<Visit> visits;
  Buffer<Step> trail;
  // With trips.
  Buffer<double> amounts;  ///< A row of weights for each node.
  Buffer<LaneSet> wanted;  ///< The lanes that have one there.
  // By arcs.
  Buffer<LaneSet> arriving;  ///< The lanes that reach each node at the next level.
  Buffer<Node> reached;
  Buffer<std::uint64_t> marks;         ///< For sorting: a bit for each node.
  Buffer<std::uint64_t> marked_words;  ///< A bit for each word of those.
  // By length.
  std::optional<LaneDistances> distances;  ///< The caller fills them for each batch.
  Buffer<LaneSet> shortest;                ///< The lanes in which each arc lies on a shortest path.
  Buffer<Waiting> waiting;
  Buffer<Node> crowds;  ///< For each crowded lane of each node, its arcs to come, less one.
};

/// Adds to `totals[i]` what the sources credit each item with, through the pairs that are at most `radii[i]`
/// apart. Their weights add up to at most 1. Calls `progress` now and then. It adds nothing, and returns false,
/// if a count of paths leaves the range of a double; wide lanes have no such limit.
bool add_dependencies(const BrandesTask& task, std::span<const Source> sources, Simd simd, BrandesSpace& space,
                      std::span<DependencySums> totals, const std::function<void()>& progress);

}  // namespace hyperball::cpu
