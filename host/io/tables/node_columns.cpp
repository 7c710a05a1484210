#include "host/io/tables/node_columns.hpp"

#include <algorithm>

#include "host/base/tokens.hpp"
#include "host/io/tables/column_choice.hpp"
#include "host/io/tables/reading.hpp"

namespace hyperball {
namespace {

/// Also in forms such as 1,200 and $5, which are then refused rather than passed over.
bool could_be_weight(std::string_view cell) {
  const auto is_letter = [](char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; };
  return to_number(cell) || is_one_of(lower_case(cell), {"true", "false", "yes", "no"}) ||
         (std::ranges::any_of(cell, is_digit) && std::ranges::none_of(cell, is_letter));
}

class NodeTable {
 public:
  NodeTable(const Evidence& table, NodeValues values, const NodeTest& are_nodes)
      : table_(table),
        values_(values),
        are_nodes_(are_nodes),
        width_(std::min(table.header.size(), Evidence::examined_columns)) {}

  NodeColumns decide(std::optional<std::size_t> id, std::optional<std::size_t> value) && {
    columns_.id = id ? *id : find_ids();
    if (value) columns_.value = *value;
    if (values_ == NodeValues::weights && (value ? *value == columns_.id : !has_weights())) {
      if (!value && width_ > 1)
        columns_.notice = fmt::format("read with ids from {}, and no weights", table_.name(columns_.id));
      columns_.value = columns_.id;
      return columns_;
    }
    if (id && (value || values_ == NodeValues::none)) return columns_;
    const bool guessed = values_ != NodeValues::none && !value && find_values();
    // A list of nodes may well have a number that is no weight.
    const bool unforeseen =
        values_ == NodeValues::weights && !value && table_[columns_.value].topic != Topic::weight;
    if (columns_.id == 0 && columns_.value == 1 && !guessed && !unforeseen) return columns_;
    columns_.notice = "read with ids from " + table_.name(columns_.id);
    if (values_ != NodeValues::none) {
      columns_.notice += fmt::format(" and {} from {}", noun(), table_.name(columns_.value));
    }
    return columns_;
  }

 private:
  [[nodiscard]] std::string_view noun() const {
    return values_ == NodeValues::names ? "names" : values_ == NodeValues::weights ? "weights" : "numbers";
  }

  template <class Test>
  [[nodiscard]] std::vector<std::size_t> columns_that(Test test) const {
    std::vector<std::size_t> found;
    for (std::size_t i = 0; i < width_; ++i) {
      if (test(i)) found.push_back(i);
    }
    return found;
  }

  [[nodiscard]] bool has_weights() const {
    const auto could_weigh = [&](std::size_t i) {
      return i != columns_.id && table_[i].topic != Topic::index &&
             (table_[i].topic == Topic::weight || table_[i].values.empty() ||
              std::ranges::any_of(table_[i].values, could_be_weight));
    };
    return !columns_that(could_weigh).empty();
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
    const std::size_t needed = values_ == NodeValues::none || values_ == NodeValues::weights ? 1 : 2;
    // A data frame's index either numbers the rows or is the ids.
    if (table_[0].topic == Topic::index && table_[0].integers && width_ > needed && could_be(1) &&
        table_[1].topic != Topic::label) {
      if (!could_be(0) || (table_[1].topic == Topic::numbered && width_ == needed + 1)) return 1;
      table_.origin.fail_at(
          0, fmt::format("the ids could be in {} or in {}; name their column 'node' in the header, or after "
                         "the file, as in FILE:2{}",
                         table_.name(0), table_.name(1), needed == 1 ? "" : ",3"));
    }
    if (could_be(0) &&
        !(table_[0].topic == Topic::label && values_ == NodeValues::names && width_ == 2 && table_[1].integers))
      return 0;
    if (!named.empty()) return named[0];
    const std::vector<std::size_t> others = columns_that([&](std::size_t i) { return i > 0 && could_be(i); });
    return others.size() == 1 && table_[0].topic != Topic::unknown ? others[0] : 0;
  }

  /// Returns whether that was a choice among several, and not by a plain name.
  bool find_values() {
    const bool names = values_ == NodeValues::names;
    const std::vector<std::size_t> spare =
        columns_that([&](std::size_t i) { return i != columns_.id && table_[i].topic != Topic::index; });
    if (spare.size() < 2) {
      columns_.value = spare.empty() ? (columns_.id == 0 ? 1 : 0) : spare[0];
      return false;
    }
    const Verdict verdict = choose_column(names ? Need::node_name : Need::node_number, table_, spare);
    if (verdict.winner || table_[spare[0]].topic == Topic::numbered) {
      columns_.value = verdict.winner.value_or(spare[0]);
      return table_[columns_.value].topic != (names ? Topic::label : Topic::weight);
    }
    const std::span choices(verdict.contenders.empty() ? spare : verdict.contenders);
    std::vector<std::string> seen;
    for (const std::size_t i : choices.first(std::min<std::size_t>(choices.size(), 6)))
      seen.push_back(table_.name(i));
    table_.origin.fail_at(
        0, fmt::format("the {} could be in {}; name the column after the file, as in FILE:{}{}", noun(),
                       in_series(seen, "or"), printable(table_.header[choices[0]]),
                       values_ == NodeValues::weights
                           ? ", or FILE:" + printable(table_.header[columns_.id]) + " for none"
                           : ""));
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
  if (values == NodeValues::weights && first.fields.size() == 1 &&
      is_one_of(lower_case(start),
                {"source", "sources", "target", "targets", "seed", "seeds", "zone", "zones"}))
    return true;
  // As in Label,Kind,Id.
  const auto names_ids = [](const std::string& name) {
    return topic_of(name) == Topic::key || topic_of(name) == Topic::node;
  };
  if (first.fields.size() > 2 && std::ranges::all_of(first.fields, is_word) &&
      std::ranges::any_of(first.fields, names_ids))
    return true;
  if (values == NodeValues::numbers || (values == NodeValues::weights && first.fields.size() > 1))
    return is_word(first[1]) && !to_number(start);
  if (values != NodeValues::names) return std::ranges::any_of(first.fields, names_nodes);
  const auto above_integers = [&](std::size_t i) {
    return is_word(first[i]) &&
           std::ranges::all_of(rows.subspan(1), [&](const Row& row) { return is_integer(row[i]); });
  };
  return names_an_index(start) || (rows.size() > 2 && above_integers(0)) ||
         (rows.size() > 1 && names_nodes(first[1]) && above_integers(1));
}

NodeColumns read_as_nodes(const Evidence& table, NodeValues values, const NodeTest& are_nodes,
                          std::span<const std::string> given) {
  const std::size_t most = values == NodeValues::none ? 1 : 2;
  if (given.size() > most)
    throw UsageError(
        table.origin.located(0, fmt::format("name at most {} after this file", counted(most, "column"))));
  std::optional<std::size_t> id;
  std::optional<std::size_t> value;
  if (given.size() == most) id = chosen_column(given[0], table.header, table.origin);
  if (most == 2 && !given.empty()) value = chosen_column(given.back(), table.header, table.origin);
  if (table.header.empty()) return {id.value_or(0), value.value_or(1), {}};
  return NodeTable(table, values, are_nodes).decide(id, value);
}

}  // namespace hyperball
