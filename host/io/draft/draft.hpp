// What the readers have found so far, and the rules that all formats share for ids, weights and node counts.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/graph/graph_data.hpp"
#include "host/graph/node_ids.hpp"
#include "host/io/bytes/text_input.hpp"
#include "hyperball/files.hpp"

namespace hyperball {

constexpr std::string_view not_square =
    "the matrix is not square, so the graph is bipartite: its nodes are named row:I and column:J";

/// Names that are to replace ids.
struct NodeNames {
  TextList ids;
  TextList names;
};

/// Checks ids and makes them UTF-8.
class IdCleaner {
 public:
  /// Valid as long as `id`, and until the next call.
  std::string_view clean(std::string_view id, const Origin& input, std::uint64_t line);
  /// Empty unless a code page had to be assumed.
  [[nodiscard]] const std::string& remark() const { return remark_; }

 private:
  std::string converted_;
  std::string remark_;
};

/// The arcs of the files that are in no list of the graph.
struct Dropped {
  std::uint64_t self_loops;
  std::uint64_t repeated_arcs;
};

class Draft : NoCopy {
 public:
  enum class Purpose : std::uint8_t {
    analysis,    ///< Weights only if the options ask for them.
    conversion,  ///< Weights if the file has usable ones.
    storage,     ///< The same, and arcs may go to disk.
  };

  /// The context must outlive the draft.
  Draft(LoadOptions load_options, Purpose use, const Context& job);

  /// Adds a notice, unless it is there already. Any thread may, one at a time: they are passed on at the end.
  void remark(std::string line);

  /// For a file that counts its rows, once it is read: the count cannot show a cut within the last one.
  void doubt_last_line(const TextInput& input);

  /// Also if a cluster stores the graph, which it does only to analyse it.
  [[nodiscard]] bool for_analysis() const { return purpose == Purpose::analysis || context.cluster; }

  /// For a file whose nodes have labels beside the ids that are used.
  void mention_label(const Origin& input, std::string_view id, std::string_view label);

  /// Says that the file has weights. `what` names them for a notice.
  void found_weights(std::string what = "arc weights");
  /// Says that it has none. Throws if the options ask for them.
  void found_no_weights(std::string_view file);
  /// The value of a weight that is kept, or else 1.
  double weight(std::string_view text, const Origin& input, std::uint64_t line);

  /// 1, for an arc that states no weight. Throws if a length is wanted.
  [[nodiscard]] double unstated_weight(const Origin& input, std::uint64_t line) const;
  /// The attributes that can hold the weights, in lower case and the best first.
  [[nodiscard]] std::vector<std::string> weight_attributes() const;
  /// The one of a file's declared attributes of arcs that holds the weights, if any. Throws if several could.
  std::optional<std::string> choose_attribute(const Origin& input, std::span<const std::string> declared);
  /// "length" or "weight", and the option that asks for it.
  [[nodiscard]] std::string_view noun() const { return options.lengths ? "length" : "weight"; }
  [[nodiscard]] std::string option() const { return options.lengths ? "`lengths`"_msg : "`weighted`"_msg; }

  /// For formats that number their nodes. Throws if the count is out of proportion to the arcs that were read.
  void require_plausible(std::uint64_t nodes, std::string_view file) const;
  void number_from_one(std::uint64_t nodes, std::string_view file);
  /// For a matrix whose rows and columns count from `first`. Unless it is square, the columns follow the rows.
  void number_matrix(std::uint64_t rows, std::uint64_t columns, std::uint64_t first, std::string_view file);

  /// For formats that mix arcs and edges: adds either, and `settle_direction` then makes one kind of them.
  void add_link(Node source, Node target, double weight, bool is_edge);
  /// Says the same of an arc that is added in some other way. One without a mark is no edge.
  void mark_link(std::uint64_t arc, bool is_edge);
  void settle_direction();

  /// The lists of arcs that are numbered and have not spilled.
  GraphData build();

  const LoadOptions options;  ///< With `lengths`, also `weighted`.
  const Purpose purpose;
  const Context& context;

  ArcList arcs;
  NodeIds ids;                         ///< Unused if the reader sets `numbering`.
  std::optional<Numbering> numbering;  ///< Set when `arcs` holds node numbers.
  std::optional<GraphData> graph;      ///< Set instead by a reader that has the lists themselves.
  bool directed = true;
  std::uint64_t last_zone = 0;  ///< The nodes with ids up to this are zones; see `GraphData`.
  Node zones = 0;               ///< Their number, once the nodes are numbered.
  // Repeats that a stored graph has merged already, and that `arcs` therefore lacks.
  std::uint64_t merged_loops = 0;
  std::uint64_t merged_arcs = 0;
  IdCleaner cleaner;
  bool doubted_id = false;  ///< Whether one that may be a missing value has had its notice.
  NodeNames names;
  std::string weights_found;
  bool weights_are_lengths = false;  ///< By their name or the format.
  bool may_list_both_ways = false;   ///< Whether each edge may have a row for either way, as in OSMnx.
  bool has_attributes = false;       ///< Whether the reader could choose the weights by name.
  Provenance provenance;
  std::vector<std::string> remarks;

 private:
  std::vector<bool> is_edge_;
  bool label_mentioned_ = false;
};

}  // namespace hyperball
