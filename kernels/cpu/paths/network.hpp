// One direction of a graph, laid out for searches by length.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/common/buffer.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball::cpu {

/// Paths tie if their lengths agree to this factor.
constexpr double tie_factor = 1 + 1e-10;

struct Link {
  double length;
  Node target;
  /// Whether every arc into the target leaves its bucket, so that the order within one does not matter to it.
  bool safe;
};

struct Network {
  /// Node i is `order[i]` of `lists`, and `place` is the inverse. Each node's arcs keep their order. Without
  /// `lengths`, all are 1.
  Network(const Lists& lists, bool lengths, std::span<const Node> order, std::span<const Node> place);
  static double bytes(const Lists& lists);

  /// A copy with at most `count` arcs from each node.
  [[nodiscard]] Network shortest_arcs(std::size_t count) const;

  [[nodiscard]] Node nodes() const { return static_cast<Node>(offsets.size() - 1); }

  Buffer<std::uint64_t> offsets;
  Buffer<Link> links;
  double buckets_per_length = 1;

 private:
  Network() = default;
};

}  // namespace hyperball::cpu
