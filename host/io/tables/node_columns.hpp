// Decides what a table of nodes means: which column has the ids, and which their names or numbers.
#pragma once

#include <functional>
#include <span>
#include <string>

#include "host/io/tables/evidence.hpp"

namespace hyperball {

/// What a table gives beside the ids. `weights` are numbers that the whole table may lack.
enum class NodeValues { none, numbers, names, weights };

/// Whether the graph has all these ids. Empty while there is no graph.
using NodeTest = std::function<bool(std::span<const std::string_view>)>;

/// Whether the first of the rows of a text is a header.
bool heads_nodes(std::span<const Row> rows, NodeValues values, const NodeTest& are_nodes);

struct NodeColumns {
  std::size_t id = 0;
  std::size_t value = 1;  ///< The same as `id` if a table has no `weights`.
  std::string notice;     ///< Empty if those were plain.
};

/// The user may have `given` the column of the ids and that of the values, or only the last.
NodeColumns read_as_nodes(const Evidence& table, NodeValues values, const NodeTest& are_nodes,
                          std::span<const std::string> given);

}  // namespace hyperball
