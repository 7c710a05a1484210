// The names that headers give to the columns of a table. Case, blanks and punctuation do not count.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hyperball {

/// What a name says that its column holds.
enum class Topic {
  unknown,
  numbered,  ///< Nothing: _c0, V1, 0 and the like are what tools put in place of a name.
  index,     ///< A data frame's, whatever that holds.
  row_key,
  key,  ///< Of the row, or of a node.
  node,
  label,
  time,
  type,
  weight,
  amount,  ///< Such as a length, which may serve as a weight.
};
Topic topic_of(std::string_view name);
/// Whether such a column holds neither the ends of an arc, nor its weight.
inline bool is_bookkeeping(Topic topic) {
  return topic == Topic::index || topic == Topic::row_key || topic == Topic::key || topic == Topic::time;
}

/// The columns of the source and the target.
using Ends = std::pair<std::size_t, std::size_t>;

/// Those, if the header has a pair such as from and to.
std::optional<Ends> named_ends(std::span<const std::string> header);
/// The same for names that could also be ids: from_address and to_address, node1 and node2, u and v.
std::optional<Ends> likely_ends(std::span<const std::string> header);
/// How clearly two names stand for a source and its target.
enum class Pairing {
  none,
  numbered,  ///< gene_a and gene_b, id1 and id2
  loose,     ///< pl_from and pl_target_id
  directed,  ///< edge_from and edge_to, u and v
  plain,     ///< source and target
};
Pairing pairing_of(std::string_view source, std::string_view target);

/// The letters that a name starts with, in lower case: "from" for FromAddress, "node" for node12.
std::string first_word(std::string_view name);
/// All its words and numbers.
std::vector<std::string> words_of(std::string_view name);
/// The name's place among those that plainly mean a weight, or a node's name. The first is the best.
std::optional<std::size_t> weight_rank(std::string_view name);
std::optional<std::size_t> label_rank(std::string_view name);
/// The column with exactly this name, or else one that differs only in case.
std::optional<std::size_t> named_column(std::span<const std::string> header, std::string_view name);

/// Whether the name is more likely to head a column of nodes than to be a node.
bool names_nodes(std::string_view name);
/// Whether it is what pandas, R or a database would put above row numbers.
bool names_an_index(std::string_view name);
/// Whether the names are all `Topic::numbered`, in turn.
bool are_numbered(std::span<const std::string> header);
/// Whether they are keys of two kinds of thing, as user_id and movie_id are.
bool name_other_kinds(std::string_view one, std::string_view other);
/// "User" for Neo4j's :START_ID(User); otherwise empty.
std::string id_space(std::string_view name);

/// What an attribute of lengths is called where attributes are not declared, the best first.
constexpr std::array<std::string_view, 5> length_names{"length", "distance", "cost", "time", "weight"};

/// Whether two names agree but for case, spaces and punctuation.
bool is_called(std::string_view name, std::string_view wanted);
/// Whether a name starts or ends with this word, as length_m and travelTime do.
bool has_word(std::string_view name, std::string_view word);

}  // namespace hyperball
