// One direction of a graph, laid out for searches by length.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "kernels/common/buffer.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball::cpu {

constexpr double unreached = std::numeric_limits<double>::infinity();
/// Paths tie if their lengths agree to this factor.
constexpr double tie_factor = 1 + 1e-10;

/// Whether a search follows the arcs, or goes against them.
enum class Heading : std::uint8_t { forward, backward };

struct Link {
  double length;
  Node target;
  /// Whether every arc into the target leaves its bucket, so that the order within one does not matter to it.
  bool safe;
};

struct Network {
  /// Node i is `order[i]` of `lists`, and `place` is the inverse. Each node's arcs keep their order. Without
  /// `lengths`, all are 1. No path passes through the first `zone_count` nodes of `lists`.
  Network(const Lists& lists, bool lengths, std::span<const Node> order, std::span<const Node> place,
          Node zone_count = 0);
  static double bytes(const Lists& lists);

  /// A copy with at most `count` arcs from each node.
  [[nodiscard]] Network shortest_arcs(std::size_t count) const;

  [[nodiscard]] Node nodes() const { return static_cast<Node>(offsets.size() - 1); }
  [[nodiscard]] std::span<const Link> links_of(Node node) const {
    return {links.data() + offsets[node], links.data() + offsets[node + 1]};
  }
  [[nodiscard]] bool is_zone(Node node) const { return !zones.empty() && zones[node]; }

  Buffer<std::uint64_t> offsets;
  Buffer<Link> links;
  double buckets_per_length = 1;
  double longest_path = 0;  ///< An upper bound.
  std::vector<bool> zones;  ///< Empty if there are none.

 private:
  Network() = default;
};

}  // namespace hyperball::cpu
