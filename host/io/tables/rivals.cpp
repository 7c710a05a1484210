#include "host/io/tables/rivals.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/tokens.hpp"
#include "host/io/tables/reading.hpp"

namespace hyperball {
namespace {

/// With more columns than this, rows of numbers are rarely arcs.
constexpr std::size_t many_columns = 16;

std::string arcs_between(const Evidence& table, Ends ends) {
  return fmt::format("arcs from {} to {} (`columns` {},{})"_msg, table.name(ends.first),
                     table.name(ends.second), ends.first + 1, ends.second + 1);
}

bool all_cells(const Evidence& table, bool (*holds)(std::string_view)) {
  return std::ranges::all_of(table.rows,
                             [&](const Row& row) { return std::ranges::all_of(row.fields, holds); });
}

/// What the cells have in common with those of a matrix.
struct CellPattern {
  bool numbers = true;
  bool binary = true;
  bool level_diagonal = true;  ///< All 0, or all 1.
  bool symmetric = true;
  bool fractional_start = false;  ///< Where an arc would have its ids.
  double zeros = 0;               ///< Their share.

  CellPattern(std::span<const Row> rows, std::size_t left, std::size_t width) {
    const auto cell = [&](std::size_t i, std::size_t j) {
      const std::string_view text = rows[i][left + j];
      return text.empty() || is_missing(text) ? 0.0 : to_number(text);
    };
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j < width; ++j) {
        const std::optional<double> value = cell(i, j);
        numbers = value.has_value();
        if (!value) return;
        binary = binary && (*value == 0 || *value == 1);
        if (i == j)
          level_diagonal = level_diagonal && value == cell(0, 0) && (*value == 0 || (*value == 1 && width > 3));
        if (j < rows.size() && i < width) symmetric = symmetric && value == cell(j, i);
        fractional_start = fractional_start || (j < 2 && std::floor(*value) < *value);
        zeros += *value == 0 ? 1 / static_cast<double>(rows.size() * width) : 0;
      }
    }
  }
};

/// Whether the rows from `top` on and the columns from `left` on look like a matrix.
bool holds_matrix(const Evidence& table, std::size_t top, std::size_t left) {
  if (table.width < left + 3 || table.rows.size() <= top) return false;
  const std::span rows = table.rows.subspan(top);
  const std::size_t width = table.width - left;
  const CellPattern grid(rows, left, width);
  if (!grid.numbers || (!table.even && table.delimiter == ' ')) return false;
  const bool square = table.whole ? rows.size() == width : rows.size() <= width;
  const bool patterned = grid.level_diagonal || (grid.symmetric && width > 3 && rows.size() > 2);
  if (square && (grid.binary || patterned || width > 5 || (left == 0 && grid.fractional_start))) return true;
  // One that is not square, or too large for the sample.
  if (width > many_columns) return grid.binary || patterned || grid.zeros > 0.5 || grid.fractional_start;
  return grid.binary && rows.size() > 2 && left + width > (table[0].distinct && left > 0 ? 3U : 4U);
}

/// A word, and then the labels of the columns; below it, each row's own label.
bool is_pivot_table(const Evidence& table) {
  const bool headed = !table.header.empty();
  const std::span<const Row> body = table.rows.subspan(headed ? 0 : 1);
  return heads_numbers(headed ? table.header : table.rows[0].fields) && table[0].distinct &&
         std::ranges::all_of(body, [](const Row& row) { return is_integer(row[0]); });
}

std::optional<Rival> as_matrix(const Evidence& table) {
  const std::vector<std::string_view> first(table.rows[0].fields.begin(), table.rows[0].fields.end());
  const bool numbered = table.header.empty() && count_up(first);
  // Words and then numbers can also be arcs to numbered nodes, but those would not all be 0 or 1.
  const bool labelled =
      table[0].distinct && (!table[0].numbers || table[0].counts_rows || table[0].topic == Topic::index);
  if (!holds_matrix(table, 0, 0) && !(numbered && holds_matrix(table, 1, 0)) &&
      !(labelled && holds_matrix(table, 0, 1)) && !is_pivot_table(table) &&
      !repeats_first_column(table.header, 1, table.rows))
    return std::nullopt;
  if (table.width == 3 && table[0].topic == Topic::index) return std::nullopt;
  return Rival{"this looks like a table of all pairs", "an adjacency matrix (`format` matrix)"_msg};
}

std::optional<Rival> as_edge_index(const Evidence& table) {
  const std::size_t rows = table.rows.size();
  if (!table.whole || !table.even || rows < 2 || rows > 3 || table.width < 4 || !table.header.empty())
    return std::nullopt;
  bool small = rows == 2;
  for (const Row& row : table.rows.first(2)) {
    for (const std::string& cell : row.fields) {
      const std::optional<double> id = to_number(cell);
      if (id ? std::floor(*id) < *id : table.width <= many_columns) return std::nullopt;
      small = small && id.value_or(0) <= static_cast<double>(table.width);
    }
  }
  if (!small && table.width <= 2 * rows + 1 && table.delimiter != 0) return std::nullopt;
  return Rival{fmt::format("there are only {} rows, and they are long", rows),
               "a row of sources and a row of targets (`format` edgeindex)"_msg};
}

/// Whether each row could be a node and as many neighbours as all others have.
bool are_even_lists(const Evidence& table, bool weighted) {
  if (!table.even || table.width < 3 || table.rows.size() < 4 || weighted) return false;
  std::set<std::pair<std::string_view, std::string_view>> arcs;
  for (const Row& row : table.rows) {
    for (const std::string& cell : row.fields) {
      if (!arcs.emplace(row[0], cell).second || (table.whole && !table[0].values.contains(cell))) return false;
    }
  }
  const auto mutual = [&](const auto& arc) { return arcs.contains({arc.second, arc.first}); };
  if (table.whole) return table.width > 3 || std::ranges::all_of(arcs, mutual);
  // In a part of a table, neighbours are known by having the same range in every column.
  for (std::size_t i = 2; i < std::min(table.width, many_columns); ++i) {
    if (table[i].most > 2 * table[1].most || table[1].most > 2 * table[i].most) return false;
  }
  return table.width > 3;
}

std::optional<Rival> as_lists(const Evidence& table, bool weighted) {
  if (!table[0].distinct || table.delimiter == 0) return std::nullopt;
  const auto marked = [](const Row& row) { return row[0].ends_with(':'); };
  const auto packed = [](const Row& row) { return packed_integers(row[1]).size() > 1; };
  std::set<std::size_t> widths;
  for (const Row& row : table.rows) widths.insert(row.fields.size());
  const bool ragged = widths.size() > 2 || (widths.size() == 2 && *widths.rbegin() > *widths.begin() + 2);
  const bool bare = table.header.empty() && all_cells(table, is_integer);
  // Empty fields at the end of a row count, so that a table with gaps is not taken for lists.
  std::set<std::size_t> full_widths;
  for (const Row& row : table.rows) full_widths.insert(row[2].starts_with('{') ? 0 : row.width);
  const bool uneven =
      table.header.empty() && table.delimiter != ' ' && full_widths.size() > 2 && !full_widths.contains(0);
  const bool with_weights = table.header.empty() && table.width > 4 && lists_have_weights(table) &&
                            (!table.even || table.overlap(3, 0) > 0);
  if (!uneven && !with_weights && !std::ranges::all_of(table.rows, marked) &&
      !(table[0].integers && std::ranges::any_of(table.rows, packed)) &&
      !(bare && (ragged || are_even_lists(table, weighted))))
    return std::nullopt;
  return Rival{"each row starts with another node, and the rest look like its neighbours",
               "adjacency lists (`format` adjlist)"_msg};
}

/// Whether a column holds amounts, by its name or its values.
bool holds_amounts(const ColumnFacts& column) {
  return column.topic == Topic::weight || column.topic == Topic::amount || column.fractions;
}

/// Whether the two columns after `column` could be the ends in its place.
bool may_precede_ends(const Evidence& table, std::size_t column) {
  const ColumnFacts& own = table[column];
  const bool last_pair = std::max(table.width, table.header.size()) == column + 3;
  if (last_pair && holds_amounts(table[column + 2])) return false;
  if (own.topic == Topic::time) {
    return table[column + 1].topic != Topic::time &&
           (!last_pair || table[column + 1].integers == table[column + 2].integers);
  }
  // The index of frames that were joined repeats.
  return own.topic == Topic::index || own.distinct;
}

std::optional<Rival> after_bookkeeping(const Evidence& table, Ends plain) {
  const auto [first, second] = plain;
  if (std::max(table.width, table.header.size()) < second + 2 || second != first + 1 ||
      holds_amounts(table[second + 1]))
    return std::nullopt;
  const Ends later{second, second + 1};
  const std::string name = table.name(first);
  if (first < table.header.size() && names_an_index(table.header[first]) && may_precede_ends(table, first))
    return other_columns(table, later, name + " may only number the rows");
  // Nodes recur in both of their columns.
  const bool joined = table.rows.size() > 2 && table.overlap(later.first, later.second) >= 0.5 &&
                      table.overlap(first, second) == 0;
  if (table[first].counts_rows && joined)
    return other_columns(table, later, name + " may only number the rows");
  const bool alike = table[second].integers == table[second + 1].integers;
  if (table[first].times && !table[second].times && !table[second + 1].times && alike &&
      (!table[first].numbers || table.overlap(later.first, later.second) > 0))
    return other_columns(table, later, name + " looks like a time");
  if (joined && table[second].words && table.overlap(first, second + 1) == 0) {
    return other_columns(
        table, later, fmt::format("{} and {} share their values", table.name(second), table.name(second + 1)));
  }
  return std::nullopt;
}

/// As in "1 inhibits 2".
std::optional<Rival> around_relation(const Evidence& table) {
  if (!table[1].words || table[0].words || table[2].integers != table[0].integers || table.width < 3)
    return std::nullopt;
  const std::size_t relations = table[1].values.size();
  if (relations > 1 ? relations >= table[2].values.size() || table.overlap(2, 0) == 0 : table.rows.size() < 2)
    return std::nullopt;
  return other_columns(table, {0, 2}, fmt::format("{} may be a relation", in_quotes(table.rows[0][1])));
}

/// A word after text ids may be the rest of a name, or the target after a relation. Types are never nodes, and
/// the second column holds nodes if it shares some with the first, or varies more.
std::vector<Rival> with_third_word(const Evidence& table) {
  const auto row = std::ranges::find_if(table.rows, has_third_word);
  if (row == table.rows.end()) return {};
  const bool types = table.even && table.overlap(2, 0) == 0 && table.overlap(2, 1) == 0 &&
                     (table.overlap(1, 0) > 0 || table[2].values.size() < table[1].values.size());
  const bool triples =
      table.overlap(1, 0) == 0 && table.overlap(2, 0) > 0 && table[1].values.size() < table[2].values.size();
  if (table.header.empty() ? types && table.delimiter != ' ' : !triples) return {};
  std::string evidence =
      fmt::format("{} follows {} and {}", in_quotes((*row)[2]), in_quotes((*row)[0]), in_quotes((*row)[1]));
  if (table.delimiter != 0)
    evidence += fmt::format(" (quote an id that holds a {})", delimiter_name(table.delimiter));
  std::vector<Rival> rivals{other_columns(table, {0, 2}, evidence)};
  rivals[0].line = row->line;
  if (!table.even) rivals.push_back({evidence, "adjacency lists (`format` adjlist), SIF (`format` sif)"_msg});
  return rivals;
}

}  // namespace

bool lists_have_weights(const Evidence& table) {
  bool numbers_differ = false;
  for (const Row& row : table.rows) {
    if (row.fields.size() % 2 == 0) return false;
    for (std::size_t i = 2; i < row.fields.size(); i += 2) {
      if (!to_number(row[i])) return false;
      if (table[0].values.contains(row[i])) continue;
      numbers_differ =
          numbers_differ || !to_number(row[i - 1]) || (is_integer(row[i - 1]) && !is_integer(row[i]));
    }
  }
  return numbers_differ;
}

Ends plain_ends(const Evidence& table) {
  const auto is_arrow = [](const Row& row) {
    return is_one_of(row[1], {"->", "-->", "=>", "→"}) && !row[2].empty();
  };
  if (!table.rows.empty() && std::ranges::all_of(table.rows, is_arrow)) return {0, 2};
  const auto ruled_out = [](const ColumnFacts& column) {
    return column.topic == Topic::index ? column.integers
                                        : column.topic == Topic::time || column.topic == Topic::row_key;
  };
  std::size_t first = 0;
  while (first + 2 < table.header.size() && ruled_out(table[first]) && may_precede_ends(table, first)) ++first;
  return {first, first + 1};
}

bool is_labelled_matrix(const Evidence& table) {
  const std::size_t corner = table.header.size() >= table.width ? 1 : 0;
  const std::size_t width = table.header.size() - std::min(corner, table.header.size());
  if (!repeats_first_column(table.header, corner, table.rows) || (table.whole && table.rows.size() != width))
    return false;
  // A small data frame without names has the same numbers around it.
  return CellPattern(table.rows, 1, width).numbers && (!table[0].counts_rows || holds_matrix(table, 0, 1));
}

Rival other_columns(const Evidence& table, Ends ends, std::string evidence) {
  return {std::move(evidence), arcs_between(table, ends), true};
}

std::vector<Rival> rivals_of(const Evidence& table, Ends plain, bool weighted) {
  if (table.rows.empty()) return {};
  if (table.header.empty() && std::ranges::any_of(table.rows, [](const Row& row) {
        return row[1] == "{}" || row[1].starts_with("{'");
      }))
    table.origin.fail_at(0, multiline_advice);
  std::vector<Rival> rivals;
  for (const std::optional<Rival>& rival :
       {as_matrix(table), as_edge_index(table), as_lists(table, weighted), after_bookkeeping(table, plain)}) {
    if (rival) rivals.push_back(*rival);
  }
  if (plain != Ends(0, 1)) return rivals;
  if (const std::optional<Rival> rival = around_relation(table)) {
    rivals.push_back(*rival);
  } else {
    for (Rival& other : with_third_word(table)) rivals.push_back(std::move(other));
  }
  return rivals;
}

std::vector<Rival> rivals_of_names(const Evidence& table, Ends likely) {
  // The labels of a matrix can include such a pair.
  if (table.width > many_columns || (table.width > 3 && CellPattern(table.rows, 1, table.width - 1).binary)) {
    if (const std::optional<Rival> matrix = as_matrix(table)) return {*matrix};
  }
  std::size_t before = 0;
  for (std::size_t i = 0; i < std::min(likely.first, likely.second); ++i)
    before += is_bookkeeping(table[i].topic) ? 0 : 1;
  if (before < 2) return {};
  return {other_columns(
      table, likely,
      fmt::format("{} and {} look like a pair", table.name(likely.first), table.name(likely.second)))};
}

std::optional<std::string> caution_about(const Evidence& table, Ends plain, bool header_told) {
  const auto [source, target] = plain;
  if (target < table.header.size() && table[source].integers && table[target].integers &&
      (table.overlap(source, target) > 0 || !table.whole) &&
      name_other_kinds(table.header[source], table.header[target])) {
    return fmt::format(
        "{} and {} {}share some ids, and each is one node; if they are two, give one column a prefix",
        table.name(source), table.name(target), table.overlap(source, target) > 0 ? "" : "may ");
  }
  if (table.rows.size() < 4) return std::nullopt;
  const std::vector<std::string_view> first(table.rows[0].fields.begin(), table.rows[0].fields.end());
  const auto joins_first = [&](const Row& row) {
    return is_one_of(row[0], {"0", "1"}) || is_one_of(row[1], {"0", "1"});
  };
  if (table.header.empty() && !header_told && first.size() > 1 && first[0] == "0" && count_up(first) &&
      (first.size() > 2 || table.delimiter == ',' || std::ranges::none_of(table.rows.subspan(1), joins_first)))
    return "the first row is read as an arc; if it is the header of a data frame, add `header`"_msg;
  // Few rows of a long list need not show that its ends are the same nodes.
  const bool joined = std::min(table.overlap(1, 2), table.overlap(2, 1)) >= 0.5 || table.rows.size() >= 20;
  if (source == 0 && table[0].distinct && table[0].integers && table[2].integers && !holds_amounts(table[2]) &&
      joined && !table[1].distinct)
    return "arcs are read from column 1 to 2; if the first only numbers the rows, add `columns` 2,3"_msg;
  return std::nullopt;
}

void refuse_readings(const Evidence& table, Ends plain, std::span<const Rival> rivals) {
  std::vector<std::string> readings;
  for (const Rival& rival : rivals) {
    if (std::ranges::find(readings, rival.reading) == readings.end()) readings.push_back(rival.reading);
  }
  readings.push_back(arcs_between(table, plain));
  table.origin.fail_at(rivals[0].line,
                       fmt::format("{}; it can be read as {}{}", rivals[0].evidence, in_series(readings, "or"),
                                   table.width > 4 ? "; `columns` takes any other two as well"_msg : ""));
}

}  // namespace hyperball
