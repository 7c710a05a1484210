#include "host/io/tables/evidence.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/tokens.hpp"

namespace hyperball {
namespace {

ColumnFacts examine(std::span<const Row> rows, std::size_t column) {
  std::vector<std::string_view> cells;
  for (const Row& row : rows) {
    if (!row[column].empty() && !is_missing(row[column])) cells.push_back(row[column]);
  }
  ColumnFacts facts;
  if (cells.empty()) return facts;
  facts.values.insert(cells.begin(), cells.end());
  facts.integers = std::ranges::all_of(cells, is_integer);
  facts.words = std::ranges::all_of(cells, is_word);
  facts.times = std::ranges::all_of(cells, looks_like_time);
  facts.distinct = facts.values.size() == rows.size();
  facts.counts_rows = facts.distinct && count_up(cells);
  facts.complete = cells.size() == rows.size();
  facts.numbers = true;
  for (const std::string_view cell : cells) {
    const std::optional<double> number = to_number(cell);
    facts.numbers = facts.numbers && number;
    facts.fractions = facts.fractions || (number && std::floor(*number) < *number);
    facts.least = std::min(facts.least, number.value_or(0));
    facts.most = std::max(facts.most, number.value_or(0));
  }
  return facts;
}

}  // namespace

Evidence::Evidence(const Origin& source, std::span<const Row> first_rows, std::vector<std::string> names,
                   bool all_rows)
    : origin(source), rows(first_rows), header(std::move(names)), whole(all_rows) {
  for (const Row& row : rows) {
    width = std::max(width, row.fields.size());
    even = even && row.fields.size() == rows[0].fields.size();
  }
  for (std::size_t i = 0; i < std::min(std::max(width, header.size()), examined_columns); ++i) {
    columns_.push_back(examine(rows, i));
    if (i >= header.size()) continue;
    ColumnFacts& facts = columns_.back();
    facts.topic = facts.times && lower_case(header[i]).ends_with("time") ? Topic::time : topic_of(header[i]);
  }
}

const ColumnFacts& Evidence::operator[](std::size_t column) const {
  static const ColumnFacts none;
  return column < columns_.size() ? columns_[column] : none;
}

std::string Evidence::name(std::size_t column) const {
  const bool named = column < header.size() && !header[column].empty() && header.size() >= width;
  return named ? in_quotes(header[column]) : fmt::format("column {}", column + 1);
}

double Evidence::overlap(std::size_t column, std::size_t other) const {
  const auto& values = (*this)[column].values;
  const auto shared = std::ranges::count_if(
      values, [&](std::string_view value) { return (*this)[other].values.contains(value); });
  return static_cast<double>(shared) / static_cast<double>(std::max<std::size_t>(values.size(), 1));
}

bool count_up(std::span<const std::string_view> texts) {
  std::uint64_t next = !texts.empty() && texts[0] == "1" ? 1 : 0;
  return std::ranges::all_of(texts, [&](std::string_view text) { return to_count(text) == next++; });
}

bool repeats_first_column(std::span<const std::string> names, std::size_t first, std::span<const Row> rows) {
  if (rows.size() < 2 || first + rows.size() > names.size()) return false;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    // R's read.csv puts an X before a name that is a number.
    const std::string_view name = names[first + i];
    if (name != rows[i][0] && !(name.starts_with('X') && name.substr(1) == rows[i][0])) return false;
  }
  return true;
}

void name_row_names(std::vector<std::string>& header, std::span<const Row> rows) {
  const auto one_wider = [&](const Row& row) { return row.fields.size() == header.size() + 1; };
  if (!header.empty() && !rows.empty() && std::ranges::all_of(rows, one_wider)) header.emplace(header.begin());
}

bool heads_numbers(std::span<const std::string> names) {
  return names.size() > 3 && is_word(names[0]) && std::ranges::all_of(names.subspan(1), is_integer);
}

bool looks_like_time(std::string_view cell) {
  if (cell.size() >= 10 && is_integer(cell.substr(0, 4)) && cell[4] == '-' && cell[7] == '-') return true;
  // From 1990 to 2040, in anything from seconds to nanoseconds.
  double seconds = to_number(cell).value_or(0);
  for (int unit = 0; unit < 3 && seconds > 2.2e9; ++unit) seconds /= 1000;
  return seconds > 6.3e8 && seconds < 2.2e9;
}

}  // namespace hyperball
