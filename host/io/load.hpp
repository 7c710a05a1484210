// The steps of loading a graph, for converters and clusters.
#pragma once

#include <string>
#include <vector>

#include "host/io/draft/draft.hpp"

namespace hyperball {

/// `load_graph`, for every rank of a cluster if there is one.
Graph load_shared(const std::vector<std::string>& paths, const LoadOptions& options, const Context& context);

/// What a job needs to know of its files, and a stored graph does not hold.
struct Unwritten {
  Node zones = 0;
  IdType ids = IdType::unstated;
};

/// The work of `convert_graph`.
Unwritten convert_files(const std::vector<std::string>& paths, const std::string& output,
                        const LoadOptions& options, const std::string& format, const Context& given);

/// Reads the files and any names for the nodes. Afterwards the draft has a graph, or else arcs and a numbering.
void read_draft(const std::vector<std::string>& paths, Draft& draft);

/// The lists of a draft that has not spilled, after the notice about loops and repeats.
Graph finish_in_memory(Draft& draft);

/// The one notice about self-loops and repeated arcs, if there were any.
void report_dropped(Dropped dropped, const Draft& draft);

}  // namespace hyperball
