// From arcs in any order to sorted lists in both directions.
#pragma once

#include "host/graph/arcs.hpp"
#include "host/graph/graph_data.hpp"

namespace hyperball {

/// Sets loops aside and merges repeats, adding their weights in order or keeping the least, as `arcs` says,
/// which it empties. Without `directed`, each arc is an edge. The caller sets the labels.
/// The arcs must not have spilled. A GPU gives the same bytes as the CPU.
GraphData build_graph(Node nodes, ArcList& arcs, bool directed, const Context& context);

/// Sets `graph.in` from `graph.out`, which is plain.
void add_predecessors(GraphData& graph, const Context& context);

/// Adds every arc and loop of `graph` to `arcs`; an undirected edge once.
void collect_arcs(const GraphData& graph, ArcList& arcs);

}  // namespace hyperball
