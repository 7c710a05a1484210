// The graph that is left between two rounds of contraction, with its nodes numbered anew.
#pragma once

#include <functional>

#include "host/paths/length_graph.hpp"
#include "kernels/cpu/paths/hierarchy.hpp"

namespace hyperball {

/// Which shortcuts replace a node: bit j of word i stands for the one from its neighbour i to its neighbour j.
using ShortcutBits = std::uint64_t;
/// No node with more neighbours is contracted, and no search for a witness passes through one.
constexpr std::size_t most_neighbours = 64;

/// The nodes that a round contracts. No two are neighbours.
struct Selection {
  std::vector<std::uint8_t> chosen;  ///< For each node.
  std::vector<Node> place;           ///< Each node's, in the one of these two lists that has it.
  std::vector<Node> leaving;
  std::vector<Node> staying;
  std::vector<std::uint64_t> starts;  ///< Where the words of each leaving node begin, and the last one's end.
  std::vector<ShortcutBits> shortcuts;
};

class Remainder {
 public:
  explicit Remainder(const LengthGraph& graph);
  /// What the round with this selection leaves of `before`.
  Remainder(const Remainder& before, const Selection& selection);
  static double bytes(Node nodes, std::uint64_t joins);

  [[nodiscard]] Node size() const { return static_cast<Node>(originals.size()); }
  /// In the order of the other ends. Both ends list a join.
  [[nodiscard]] std::span<const cpu::Join> joins(Node node) const { return lists_[node]; }

  std::vector<Node> originals;  ///< Each node's number in the network.
  std::uint64_t join_count = 0;
  bool symmetric = true;  ///< Whether every join is equally long both ways.

 private:
  /// `append(node, joins)` may give a node's joins in any order, and repeat a neighbour.
  template <class Append>
  void write_lists(Append append);

  std::vector<std::span<const cpu::Join>> lists_;
  std::vector<std::vector<cpu::Join>> storage_;
};

}  // namespace hyperball
