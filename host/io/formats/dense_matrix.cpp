#include "host/io/formats/dense_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "host/base/tokens.hpp"
#include "host/io/formats/readers.hpp"
#include "host/io/tables/evidence.hpp"

namespace hyperball {

DenseMatrix::DenseMatrix(const Origin& origin, std::vector<std::string> column_labels, std::size_t columns,
                         Draft& draft)
    : origin_(origin), draft_(draft), column_labels_(std::move(column_labels)), columns_(columns) {
  // From here on, the list holds places in the dictionary and not ids.
  static_cast<void>(draft.ids.dictionary());
}

void DenseMatrix::start_row(std::optional<std::string_view> label, std::uint64_t line) {
  rows_ = checked_node_count(std::uint64_t{rows_} + 1);
  line_ = line;
  if (label) row_labels_.emplace_back(*label);
}

void DenseMatrix::take(std::size_t column, std::string_view cell) {
  // A spreadsheet's other errors are no empty cells.
  const bool missing = is_missing(cell) && (cell[0] != '#' || cell[2] == '/');
  if (cell.empty() || cell == "0" || missing || is_one_of(cell, {"False", "FALSE", "false"})) return;
  if (is_one_of(cell, {"True", "TRUE", "true"})) cell = "1";
  const std::optional<double> value = to_number(cell);
  if (!value) origin_.fail_at(line_, fmt::format("expected a number in the matrix, not {}", in_quotes(cell)));
  // A matrix of lengths has infinity where there is no arc.
  if (*value == 0 || !std::isfinite(*value)) return;
  valued_ = valued_ || *value != 1;
  draft_.arcs.add(rows_ - 1, static_cast<Node>(column), draft_.weight(cell, origin_, line_));
}

std::vector<Node> DenseMatrix::nodes_for(std::vector<std::string> labels, std::size_t count,
                                         std::string_view side) {
  while (labels.size() < count) labels.push_back(std::to_string(labels.size()));
  std::vector<Node> nodes;
  std::set<std::string_view> seen;
  for (const std::string& label : labels) {
    if (label.empty() || !seen.insert(label).second)
      origin_.fail_at(
          0, fmt::format("the label {} is empty or comes twice on one side of the matrix", in_quotes(label)));
    nodes.push_back(
        draft_.ids.entry(Dictionary::key(std::string(side).append(draft_.cleaner.clean(label, origin_, 0)))));
  }
  return nodes;
}

void DenseMatrix::finish() {
  const bool both = !row_labels_.empty() && !column_labels_.empty();
  const bool square = rows_ == columns_;
  draft_.provenance.reading =
      fmt::format("{} by {}, with arcs from rows to columns", grouped(rows_), grouped(columns_));
  const auto same = [](const std::string& row, const std::string& column) {
    return column == row || column == "X" + row;
  };
  if (both && rows_ < columns_ && rows_ > 1 &&
      std::equal(row_labels_.begin(), row_labels_.end(), column_labels_.begin(), same) &&
      !is_integer(row_labels_[0]))
    origin_.fail_at(line_, fmt::format("the matrix ends after {} of its {}; it is cut short", grouped(rows_),
                                       counted(columns_, "row")));
  if (square && (!both || std::ranges::equal(row_labels_, column_labels_, same)))
    column_labels_ = row_labels_ = row_labels_.empty() ? column_labels_ : row_labels_;

  // Names on both sides say which rows and columns are one node. Numbers do that only in a square.
  const bool numbers =
      std::ranges::all_of(row_labels_, is_integer) && std::ranges::all_of(column_labels_, is_integer);
  const bool sides = !square && (!both || numbers);
  if (sides) draft_.remark(std::string(not_square));
  const std::vector<Node> sources = nodes_for(row_labels_, rows_, sides ? "row:" : "");
  const std::vector<Node> targets = nodes_for(column_labels_, columns_, sides ? "column:" : "");
  draft_.arcs.rewrite([&](ArcChunk& chunk) {
    for (std::size_t i = 0; i < chunk.size; ++i) {
      chunk.sources[i] = sources[chunk.sources[i]];
      chunk.targets[i] = targets[chunk.targets[i]];
    }
  });
  if (valued_ || draft_.options.weighted) draft_.found_weights("values");
}

void read_text_matrix(TextInput& input, std::optional<char> delimiter, Draft& draft) {
  const Sample sample = take_sample(input, delimiter ? delimiter : take_separator_line(input));
  if (sample.rows.empty()) return;
  const auto is_label = [](std::string_view cell) {
    return !to_number(cell) && !is_missing(cell) && !is_one_of(lower_case(cell), {"", "true", "false"});
  };
  const Row& first = sample.rows[0];
  const std::span below = std::span(sample.rows).subspan(1);
  const Evidence table(input, below, {}, sample.whole);
  // Where an empty cell means no arc, a whole row or the last columns can be empty.
  const auto has_zero = [](const Row& row) { return std::ranges::count(row.fields, "0") > 0; };
  const bool gappy = sample.delimiter != ' ' && std::ranges::none_of(sample.rows, has_zero) &&
                     std::ranges::any_of(sample.rows, [](const Row& row) {
                       return std::ranges::count(row.fields, "") > 0 || row.width > row.fields.size() + 1;
                     });
  // Labels differ from each other, and only the corner above them is empty.
  const bool may_label = first[0].empty() && table[0].distinct && first.fields.size() > 2 &&
                         std::set(first.fields.begin(), first.fields.end()).size() == first.fields.size();
  const bool bare = gappy && std::ranges::none_of(first.fields, is_label) && !table[0].words &&
                    !draft.options.header.value_or(may_label);
  const std::size_t width = std::max({first.fields.size(), table.width, bare ? first.width : 0});

  // Labels that are numbers show by counting up, and by leaving a square.
  const bool cornered =
      !below.empty() && (first[0].empty() || (heads_numbers(first.fields) && table[0].integers)
                             ? table[0].distinct
                             : first.fields.size() + 1 == table.width && first[0] == below[0][0]);
  const bool counts = count_up(std::vector<std::string_view>(first.fields.begin(), first.fields.end()));
  const bool top = !bare && draft.options.header.value_or(
                                cornered || std::ranges::any_of(std::span(first.fields).subspan(1), is_label) ||
                                (counts && width > 2 && (!sample.whole || below.size() == width)));
  const Evidence body(input, std::span(sample.rows).subspan(top ? 1 : 0), {}, sample.whole);
  const bool left =
      !bare &&
      ((top && (cornered || repeats_first_column(first.fields, 1, below)) &&
        (cornered || is_label(first[0]))) ||
       std::ranges::any_of(body[0].values, is_label) ||
       (body[0].counts_rows && body.rows.size() > 2 && (!sample.whole || body.rows.size() + 1 == width)));

  std::vector<std::string> labels = top ? first.fields : std::vector<std::string>();
  if (top && left && labels.size() == width) labels.erase(labels.begin());
  const std::size_t columns = width - (left ? 1 : 0);
  if (top && labels.size() != columns)
    input.fail_at(first.line,
                  fmt::format("the header names {} of {}", grouped(labels.size()), counted(columns, "column")));
  DenseMatrix matrix(input, std::move(labels), columns, draft);
  std::size_t rows = 0;
  std::uint64_t empty_line = 0;
  each_row(
      input, sample.delimiter, limits::columns, draft.context,
      [&](const Records& row, std::uint64_t line) {
        // A spreadsheet may add empty rows at the end.
        if ((top && line <= first.line) || (row.fields().empty() && rows >= columns)) return;
        if (left && row.fields().empty()) return void(empty_line = line);
        if (empty_line > 0 && !table[0].words)
          input.fail_at(empty_line, "the row has no label; if the matrix has none, add `no-header`"_msg);
        ++rows;
        if (row.width() < width || row.fields().size() > width)
          input.fail_at(line, fmt::format("the row has {} but the matrix has {}", counted(row.width(), "field"),
                                          grouped(width)));
        matrix.start_row(left ? std::optional(row.field(0)) : std::nullopt, line);
        for (std::size_t column = 0; column < columns; ++column)
          matrix.take(column, row.field(column + width - columns));
      },
      gappy);
  matrix.finish();
}

}  // namespace hyperball
