// The strongly connected components of a graph, without recursion and in a few words a node.
#pragma once

#include <cstdint>

#include "hyperball/context.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

/// Calls `visit(neighbour, weight)` along the list of `node`. With `weighted`, arcs that weigh 0 are left out.
template <class Visit>
void for_live_arcs(const Lists& lists, bool weighted, Node node, ListScratch& scratch, const Visit& visit) {
  if (!weighted) {
    for (const Node neighbour : lists.list(node, scratch)) visit(neighbour, 1.0);
    return;
  }
  const Csr row = lists.slice(node, node + 1, scratch);
  for (std::uint64_t arc = row.offsets[0]; arc < row.offsets[1]; ++arc) {
    if (row.weights[arc] > 0) visit(row.targets[arc], row.weights[arc]);
  }
}

/// Each node's component, named by one of its members. With `weighted`, arcs that weigh 0 join nothing.
/// `sinks_first` gets each component's nodes, after those of all that it reaches.
Buffer<Node> strong_components(const Lists& successors, bool weighted, const Context& context,
                               std::vector<Node>* sinks_first = nullptr);

/// The same, and much quicker where one component has most arcs: that is found by a search each way.
Buffer<Node> strong_components(const Lists& successors, const Lists& predecessors, const Context& context);

}  // namespace hyperball
