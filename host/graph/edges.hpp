// The rows of a table of edges, and the graph without its directions.
#pragma once

#include <algorithm>

#include "host/graph/graph_data.hpp"

namespace hyperball {

/// Calls `visit(arc, source, target)` in the order of the lists; for an undirected edge once, from its lower
/// end.
template <class Visit>
void each_edge(const GraphData& graph, Visit visit) {
  ListScratch scratch;
  std::uint64_t arc = 0;
  for (Node source = 0; source < graph.out.nodes(); ++source) {
    for (const Node target : graph.out.list(source, scratch)) {
      if (graph.directed || source < target) visit(arc, source, target);
      ++arc;
    }
  }
}

/// One thread's view of the nodes that an arc joins with a node, either way. It copies only the list at hand.
class alignas(64) Neighbours {
 public:
  explicit Neighbours(const GraphData& graph) : graph_(graph) {}

  /// Sorted, and valid until the next call.
  std::span<const Node> of(Node node) {
    const std::span<const Node> out = graph_.out.list(node, scratch_[0]);
    if (!graph_.directed) return out;
    const std::span<const Node> in = graph_.in.list(node, scratch_[1]);
    if (in.empty() || out.empty()) return in.empty() ? out : in;
    if (merged_.size() < in.size() + out.size()) merged_.resize(in.size() + out.size());
    // A branch on which list is ahead could not be foreseen.
    Node* end = merged_.data();
    std::size_t i = 0;
    std::size_t o = 0;
    while (i < in.size() && o < out.size()) {
      const Node least = *end++ = std::min(in[i], out[o]);
      i += in[i] == least ? 1 : 0;
      o += out[o] == least ? 1 : 0;
    }
    return {merged_.data(), std::ranges::copy(i < in.size() ? in.subspan(i) : out.subspan(o), end).out};
  }

 private:
  const GraphData& graph_;
  ListScratch scratch_[2];
  std::vector<Node> merged_;
};

}  // namespace hyperball
