// A batch of sources, and the lane that each of them takes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "hyperball/node.hpp"

namespace hyperball {

/// A bit for each lane.
using LaneSet = std::uint16_t;
constexpr std::size_t batch_lanes = 16;
/// Wide lanes are slower, hold any count of paths, and take less memory.
constexpr std::size_t wide_lanes = 2;

/// Sources 2i and 2i + 1 of a batch are a pair.
struct Source {
  Node node = 0;
  Node start = 0;     ///< By arcs, the level at which its search begins. This changes only speed and rounding.
  double weight = 0;  ///< The factor of its credits in the sums.
  /// Their factor in the contrast of its pair. The square of that estimates the variance that the pair adds.
  double contrast = 0;
};

inline std::vector<Node> nodes_of(std::span<const Source> sources) {
  std::vector<Node> nodes(sources.size());
  std::ranges::transform(sources, nodes.begin(), &Source::node);
  return nodes;
}

/// A pair has the same place in the two halves of a row.
constexpr std::size_t lane_of_source(std::size_t source, std::size_t lanes) {
  return source / 2 + source % 2 * (lanes / 2);
}

}  // namespace hyperball
