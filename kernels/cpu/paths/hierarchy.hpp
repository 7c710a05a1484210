// A contraction hierarchy, laid out for sweeps.
//
// A sweep takes the nodes in steps: the core first, and then every other node after the higher nodes that it is
// joined to. Apart from that, the steps follow the network's numbers, which keep nearby nodes together. A
// node's distances are needed only until the last node below it has had its step. So they lie in a slot that is
// then used again, and the slots of a large graph still fit in a cache.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/cpu/paths/network.hpp"

namespace hyperball::cpu {

/// The arcs or shortcuts between a node and `other`. One that is absent has an infinite length.
struct Join {
  double to;
  double from;
  Node other;
};

/// What contraction leaves, by the network's numbers.
struct Contracted {
  /// For a contracted node, its joins at that time. For a node of the core, those to the rest of the core.
  std::vector<std::span<const Join>> joins;
  std::vector<Node> core;  ///< Ascending.
  std::vector<std::vector<Join>> storage;
  std::uint64_t shortcuts = 0;
};

struct Hierarchy {
  /// No slot changes hands within so many steps.
  static constexpr Node block_steps = 64;

  explicit Hierarchy(const Contracted& contracted);
  static double bytes(Node nodes, std::uint64_t joins);

  [[nodiscard]] Node size() const { return static_cast<Node>(nodes.size()); }
  /// For each join, the length with which a search leaves its node.
  [[nodiscard]] const double* leaving(Heading heading) const {
    return lengths[heading == Heading::forward ? 0 : 1].data();
  }
  [[nodiscard]] const double* arriving(Heading heading) const {
    return lengths[heading == Heading::forward ? 1 : 0].data();
  }

  Node core = 0;  ///< The number of its nodes. Each one's slot is its step.
  Node slot_count = 0;
  double work = 0;              ///< As `sweep_work` has it, once the builder has asked.
  std::uint64_t shortcuts = 0;  ///< Pairs of nodes that only shortcuts join.
  std::vector<Node> steps;      ///< For each number of the network.
  // For each step.
  std::vector<Node> nodes;
  std::vector<Node> slots;
  std::vector<std::uint64_t> offsets;
  // For each join.
  std::vector<Node> other_steps;
  std::vector<Node> other_slots;
  std::array<std::vector<double>, 2> lengths;
};

}  // namespace hyperball::cpu
