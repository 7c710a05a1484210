// The file of names for the nodes. files.hpp has the others that lie beside a graph.
#pragma once

#include <string>

#include "host/io/draft/draft.hpp"

namespace hyperball {

struct NamedTable {
  std::string path;
  std::vector<std::string> columns;
};
/// Splits FILE:ID,VALUE or FILE:VALUE, unless there is a file of that whole name.
NamedTable split_columns(const std::string& named);

/// Rows of an id and a name, added to the draft's names.
void read_node_names(const std::string& named, Draft& draft);

/// Sorts the trips and leaves one for each pair. Returns a notice if that took any away.
std::string add_up_repeats(std::vector<Trip>& trips);

}  // namespace hyperball
