// The steps of loading a graph, for converters and clusters.
#pragma once

#include <string>
#include <vector>

#include "host/io/draft/draft.hpp"

namespace hyperball {

/// `load_graph`, for every rank of a cluster if there is one.
Graph load_shared(const std::vector<std::string>& paths, const LoadOptions& options, const Context& context);

/// `convert_graph`. Returns the number of zones, which no written format holds.
Node convert_counting_zones(const std::vector<std::string>& paths, const std::string& output,
                            const LoadOptions& options, const std::string& format, const Context& given);

/// Reads the files and any names for the nodes. Afterwards the draft has a graph, or else arcs and a numbering.
void read_draft(const std::vector<std::string>& paths, Draft& draft);

/// The lists of a draft that has not spilled, after the notice about loops and repeats.
Graph finish_in_memory(Draft& draft);

/// The one notice about self-loops and repeated arcs, if there were any.
void report_dropped(std::uint64_t self_loops, std::uint64_t repeated_arcs, const Draft& draft);

}  // namespace hyperball
