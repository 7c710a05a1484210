// A graph renumbered for searches by length, and the threads that make them.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "host/engine/request.hpp"
#include "hyperball/context.hpp"
#include "kernels/cpu/paths/dijkstra.hpp"

namespace hyperball {

class LengthGraph {
 public:
  /// Without `lengths`, all are 1. Throws if this and `further` bytes do not fit in memory.
  LengthGraph(const BallGraph& graph, bool lengths, double further, const Context& context);
  /// What that takes at its peak.
  static double bytes(const BallGraph& graph, double further);

  [[nodiscard]] Node nodes() const { return static_cast<Node>(order.size()); }
  /// A search along these finds the members of its source's ball.
  [[nodiscard]] const cpu::Network& predecessors() const {
    return predecessors_ ? *predecessors_ : successors();
  }
  /// A search along these finds the balls that its source is in.
  [[nodiscard]] const cpu::Network& successors() const { return successors_.value(); }
  [[nodiscard]] const cpu::Network& along(cpu::Heading heading) const {
    return heading == cpu::Heading::forward ? successors() : predecessors();
  }

  bool by_length;
  double held_bytes;  ///< By this and the graph.
  double further_bytes;
  std::vector<Node> order;  ///< The graph's node for each number of the networks.
  std::vector<Node> place;  ///< The inverse.

 private:
  std::optional<cpu::Network> successors_;
  std::optional<cpu::Network> predecessors_;  ///< Absent in an undirected graph.
};

/// Calls `body(i, thread)` for each i below `count`, with neighbours on one thread, and reports the progress.
void each_search(std::size_t count, std::string_view phase, const Context& context,
                 const std::function<void(std::size_t, std::size_t)>& body);

/// One for each of `count` searches side by side.
std::vector<cpu::Dijkstra> make_dijkstras(Node nodes, std::size_t count);

}  // namespace hyperball
