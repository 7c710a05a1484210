// The file of names for the nodes. files.hpp has the others that lie beside a graph.
#pragma once

#include <string>

#include "host/io/draft/draft.hpp"

namespace hyperball {

/// Rows of an id and a name, added to the draft's names.
void read_node_names(const std::string& path, Draft& draft);

}  // namespace hyperball
