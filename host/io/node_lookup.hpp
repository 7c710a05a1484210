// Finds the graph's nodes for the ids in a file beside it.
#pragma once

#include "host/graph/labels.hpp"
#include "host/io/tables/spellings.hpp"
#include "hyperball/graph.hpp"

namespace hyperball {

/// An id that the graph lacks may be another spelling of a number that it has.
std::vector<std::optional<Node>> find_nodes(const Graph& graph, const TextList& ids, Spellings& spellings);

/// The message for a line with such an id.
std::string no_such_node(std::string_view id);

}  // namespace hyperball
