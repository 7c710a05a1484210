#include "host/io/tables/node_columns.hpp"

#include <algorithm>

#include "host/base/tokens.hpp"

namespace hyperball {
namespace {

class NodeTable {
 public:
  NodeTable(const Evidence& table, NodeValues values, const NodeTest& are_nodes)
      : table_(table),
        values_(values),
        are_nodes_(are_nodes),
        width_(std::min(table.header.size(), Evidence::examined_columns)) {}

  NodeColumns decide() && {
    columns_.id = find_ids();
    const bool guessed = values_ != NodeValues::none && find_values();
    if (columns_.id == 0 && columns_.value == 1 && !guessed) return columns_;
    columns_.notice = "read with ids from " + table_.name(columns_.id);
    if (values_ != NodeValues::none) {
      columns_.notice += fmt::format(" and {} from {}", values_ == NodeValues::names ? "names" : "numbers",
                                     table_.name(columns_.value));
    }
    return columns_;
  }

 private:
  template <class Test>
  [[nodiscard]] std::vector<std::size_t> columns_that(Test test) const {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < width_; ++i) {
      if (test(i)) found.push_back(i);
    }
    return found;
  }

  [[nodiscard]] bool holds_nodes(std::size_t column) const {
    const auto& cells = table_[column].values;
    return !are_nodes_ || are_nodes_(std::vector<std::string_view>(cells.begin(), cells.end()));
  }

  [[nodiscard]] bool names_ids(std::size_t column) const {
    if (table_[column].topic == Topic::label && values_ == NodeValues::names) return false;
    return names_nodes(table_.header[column]) || table_[column].topic == Topic::key;
  }

  [[nodiscard]] std::size_t find_ids() const {
    const std::vector<std::size_t> named = columns_that([&](std::size_t i) { return names_ids(i); });
    std::vector<std::size_t> fitting =
        columns_that([&](std::size_t i) { return names_ids(i) && holds_nodes(i); });
    // Beside a column of nodes, one named id that counts the rows does only that.
    if (fitting.size() > 1 && are_nodes_ && table_[fitting[0]].topic == Topic::key &&
        table_[fitting[0]].counts_rows && table_[fitting[1]].topic == Topic::node)
      return fitting[1];
    const bool first_is_own =
        table_[0].topic == Topic::unknown && values_ == NodeValues::names && table_[1].topic == Topic::label;
    if (!fitting.empty() && !first_is_own) return fitting[0];

    const auto could_be = [&](std::size_t i) {
      return table_[i].topic != Topic::weight && !table_[i].fractions && holds_nodes(i);
    };
    const std::size_t needed = values_ == NodeValues::none ? 1 : 2;
    // A data frame's index either numbers the rows or is the ids.
    if (table_[0].topic == Topic::index && table_[0].integers && width_ > needed && could_be(1) &&
        table_[1].topic != Topic::label) {
      if (!could_be(0) || (table_[1].topic == Topic::numbered && width_ == needed + 1)) return 1;
      table_.origin.fail_at(
          0, fmt::format("the ids could be in {} or in {}; name their column 'node' in the header",
                         table_.name(0), table_.name(1)));
    }
    if (could_be(0) &&
        !(table_[0].topic == Topic::label && values_ == NodeValues::names && width_ == 2 && table_[1].integers))
      return 0;
    if (!named.empty()) return named[0];
    const std::vector<std::size_t> others = columns_that([&](std::size_t i) { return i > 0 && could_be(i); });
    return others.size() == 1 && table_[0].topic != Topic::unknown ? others[0] : 0;
  }

  /// Returns whether that was a guess among several.
  bool find_values() {
    const auto spare = [&](std::size_t i) { return i != columns_.id && table_[i].topic != Topic::index; };
    const bool names = values_ == NodeValues::names;
    const std::optional<std::size_t> named =
        names ? named_label(table_.header, columns_.id) : named_weight(table_.header);
    if (named && spare(*named)) {
      columns_.value = *named;
      return false;
    }
    std::vector<std::size_t> found = columns_that([&](std::size_t i) {
      return spare(i) && (names || (table_[i].numbers && !is_bookkeeping(table_[i].topic)));
    });
    if (found.empty()) found = columns_that(spare);
    columns_.value = found.empty() ? (columns_.id == 0 ? 1 : 0) : found[0];
    return found.size() > 1;
  }

  const Evidence& table_;
  NodeValues values_;
  const NodeTest& are_nodes_;
  std::size_t width_;
  NodeColumns columns_;
};

}  // namespace

bool heads_nodes(std::span<const Row> rows, NodeValues values, const NodeTest& are_nodes) {
  if (rows.empty()) return false;
  const Row& first = rows[0];
  const std::string_view start = first[0];
  if (are_nodes && are_nodes({&start, 1})) return false;
  if (start.empty() || names_nodes(start) || topic_of(start) == Topic::key) {
    return values != NodeValues::numbers || start.empty() || is_word(first[1]);
  }
  if (values == NodeValues::numbers) return is_word(first[1]) && !to_number(start);
  if (values == NodeValues::none) return std::ranges::any_of(first.fields, names_nodes);
  const auto above_integers = [&](std::size_t i) {
    return is_word(first[i]) &&
           std::ranges::all_of(rows.subspan(1), [&](const Row& row) { return is_integer(row[i]); });
  };
  return names_an_index(start) || (rows.size() > 2 && above_integers(0)) ||
         (rows.size() > 1 && names_nodes(first[1]) && above_integers(1));
}

NodeColumns read_as_nodes(const Evidence& table, NodeValues values, const NodeTest& are_nodes) {
  return table.header.empty() ? NodeColumns() : NodeTable(table, values, are_nodes).decide();
}

}  // namespace hyperball
