// The comment lines at the top of an edge list, where KONECT, SNAP, Excel and we ourselves say what follows.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "host/io/bytes/text_input.hpp"
#include "host/io/draft/draft.hpp"

namespace hyperball {

struct Preamble {
  std::optional<bool> directed;
  bool konect = false;
  bool bipartite = false;
  bool unweighted = false;  ///< KONECT then fills the third column with 1.

  std::uint64_t rows = 0;  ///< As announced, in all parts together; 0 if none does.
  std::string rows_place;  ///< The file and line that announced them first.
  std::uint64_t first_node = 0;
  std::uint64_t nodes = 0;  ///< From `first_node` on, all these integers are nodes.

  // The rest is about the part that was read last.
  std::string last_comment;  ///< Without its sign.
  std::uint64_t last_comment_line = 0;
  std::uint64_t doubtful_line = 0;  ///< The first comment that may be a row with an id such as #tag.
  std::optional<char> delimiter;
  bool ours = false;
};

/// Reads the comments and blank lines before the first row, adding to what earlier parts have said.
void read_preamble(TextInput& input, Draft& draft, Preamble& preamble);

/// Whether a list of arcs alone would not bring back the graph's direction, nodes and their order.
bool needs_preamble(const GraphData& graph);
/// Passes the comment lines that say the rest to `write`, piece by piece.
void write_preamble(const GraphData& graph, const std::function<void(std::string_view)>& write);

/// How many nodes have no arc and no loop.
std::uint64_t unmentioned_nodes(const GraphData& graph);
/// How many rows an edge list of the graph has.
std::uint64_t listed_arcs(const GraphData& graph);

}  // namespace hyperball
