// Splits nodes so that a plain search by length counts just the simple paths that pass through no zone.
//
// A zone becomes an entry, from which its arcs leave, and an exit, at which arcs arrive. A void arc with a void
// reverse would let a path turn straight back at no cost. So each end of one becomes an entry, at which other
// arcs arrive; an exit, from which they leave; and a part for each such arc, from which a path can go on
// anywhere but back. Paths start at an entry and end at an exit.
#pragma once

#include <optional>

#include "host/betweenness/pair_graph.hpp"
#include "host/betweenness/ties.hpp"

namespace hyperball {

struct SplitGraph {
  static constexpr std::uint64_t no_item = UINT64_MAX;

  BallGraph lists;
  /// The parts of node v are those from `firsts[v]` up to `firsts[v + 1]`, and the first is its entry.
  std::vector<Node> firsts;
  /// For each part or each arc, the node or the arc whose score it adds to.
  std::vector<std::uint64_t> items;

  [[nodiscard]] Node exit(Node node) const { return std::min<Node>(firsts[node] + 1, firsts[node + 1] - 1); }
};

/// Nothing if no node needs it.
std::optional<SplitGraph> split_nodes(const PairGraph& graph, const Ties& ties, bool of_arcs,
                                      const Context& context);

}  // namespace hyperball
