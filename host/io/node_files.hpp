// What the readers of the small files beside a graph share, and the one for names. files.hpp declares the
// others.
#pragma once

#include <string>

#include "host/io/draft/draft.hpp"
#include "host/io/tables/node_columns.hpp"

namespace hyperball {

struct NamedTable {
  std::string path;
  std::vector<std::string> columns;
};
/// Splits FILE:ID,VALUE or FILE:VALUE, unless there is a file of that whole name.
NamedTable split_columns(const std::string& named);

/// Rows of an id and a name, added to the draft's names.
void read_node_names(const std::string& named, Draft& draft);

struct Listed {
  std::uint64_t rows;
  std::string place;  ///< The file and the line of its first row, to go before a message.
};

/// Calls `take(node, value)` for each row, which returns what is wrong with the value, if anything.
/// Where `weights` are lacking, it gets "1".
Listed read_node_rows(const std::string& named, NodeValues values, const Graph& graph, const Context& context,
                      const std::function<std::string(Node, std::string_view)>& take);

/// The columns of origins and destinations, if their names tell.
std::optional<Ends> ends_of_trips(std::span<const std::string> header);
/// Sorts the trips and leaves one for each pair. Returns a notice if that took any away.
std::string add_up_repeats(std::vector<Trip>& trips);

}  // namespace hyperball
