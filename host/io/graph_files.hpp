// Picks the reader for each file of a graph.
#pragma once

#include <string>
#include <vector>

#include "host/io/draft/draft.hpp"

namespace hyperball {

/// Replaces folders and archives with the files in them that are parts.
std::vector<std::string> files_within(const std::vector<std::string>& paths);

void read_graph_files(const std::vector<std::string>& paths, Draft& draft);

}  // namespace hyperball
