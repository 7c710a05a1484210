// The part of a graph that lies among some of its nodes.
#pragma once

#include <limits>
#include <span>

#include "hyperball/graph.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

constexpr Node left_out = std::numeric_limits<Node>::max();

/// `renumbered` has `left_out` or a new number for each node. Those rise from 0 and stay below `nodes`.
Lists lists_among(const Lists& lists, std::span<const Node> renumbered, Node nodes, bool with_weights);

/// Keeps labels, weights, loops and direction. The count of repeated arcs stays that of the whole graph.
Graph subgraph(const Graph& graph, std::span<const Node> sorted_nodes);

}  // namespace hyperball
