// The text forms in which a graph is written. Each gives a notice for anything that it cannot hold.
#pragma once

#include "host/graph/graph_data.hpp"
#include "host/io/bytes/sink.hpp"

namespace hyperball {

void write_edge_list(const GraphData& graph, Sink& sink, const Context& context);
void write_csv_edges(const GraphData& graph, Sink& sink, const Context& context);
void write_json_edges(const GraphData& graph, Sink& sink, const Context& context);
void write_matrix_market(const GraphData& graph, Sink& sink, const Context& context);
/// Throws `Error` for a graph with an arc whose reverse is missing.
void write_metis(const GraphData& graph, Sink& sink, const Context& context);

}  // namespace hyperball
