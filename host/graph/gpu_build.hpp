// Hands the building of lists to a GPU, if the context wants that and there is room.
#pragma once

#include "host/graph/arcs.hpp"
#include "host/graph/graph_data.hpp"

namespace hyperball {

// If these return false the CPU must do it, and they have set no more than `gpu_has_failed`.

/// Sets the lists, the loops and their counts. `graph.directed` says what the arcs are.
bool build_on_gpu(Node nodes, const ArcList& arcs, GraphData& graph, const Context& context);
/// Sets `graph.in`.
bool transpose_on_gpu(GraphData& graph, const Context& context);

}  // namespace hyperball
