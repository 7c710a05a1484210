// The stored graph (.hbg), which docs/stored-graph.md specifies.
#pragma once

#include <cstdint>
#include <string>

#include "host/io/bytes/sink.hpp"
#include "host/io/draft/draft.hpp"

namespace hyperball {

/// Whether `path` is a plain file that starts as a stored graph does.
bool is_stored_graph(const std::string& path);
/// Maps the file and checks all of it.
void read_stored(const std::string& path, Draft& draft);

void write_stored(const GraphData& graph, Sink& sink, const Context& context);
/// Sorts the draft's arcs within the memory budget.
Dropped write_stored(Draft& draft, Sink& sink);

}  // namespace hyperball
