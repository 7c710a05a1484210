// Small graphs as plain lists of arcs, for tests that compare a measure with a naive form of it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "hyperball/graph.hpp"

namespace hyperball::test {

struct WeightedArc {
  Node source = 0;
  Node target = 0;
  double weight = 1;
};

struct ArcGraph {
  Node nodes = 0;
  std::vector<WeightedArc> arcs;  ///< Without repeats. An edge is listed both ways.
  bool directed = true;

  void add_edge(Node a, Node b, double weight = 1);
  /// With weights.
  [[nodiscard]] Graph build() const;
};

/// From text such as "0>1 1>2" or "0-1 1-2". `nodes` may add isolated ones.
ArcGraph arcs_from_text(const std::string& text, Node nodes = 0);

/// About `draws` arcs or edges, loops among them, with weights between 0.5 and 2.5. Low nodes get more.
ArcGraph uniform_arcs(Node nodes, std::uint64_t draws, std::uint64_t seed, bool directed = true);

/// A sparse random graph in which each node stands for a few twins: open or closed, sinks or senders, on cycles
/// or not. Some nodes have no predecessor, and one has `crowd` more successors that are all twins. The numbers
/// are shuffled.
ArcGraph twin_arcs(Node classes, Node crowd, std::uint64_t seed, bool directed = true);

/// The same graph with lists that are only to be had through `PackedLists`.
Graph with_packed_lists(const Graph& graph);

/// The largest difference between entries. Infinite if the sizes differ or an entry is NaN.
double largest_difference(const std::vector<double>& a, const std::vector<double>& b);

}  // namespace hyperball::test
