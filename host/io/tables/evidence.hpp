// What a table's first rows show about it, whether they come from text, a columnar file or a data frame.
//
// Every table is decided from this alone: by reading.hpp if it holds arcs, and by node_columns.hpp if nodes.
#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "host/io/bytes/origin.hpp"
#include "host/io/tables/column_names.hpp"
#include "host/io/tables/sample.hpp"

namespace hyperball {

struct ColumnFacts {
  Topic topic = Topic::unknown;  ///< By its name.
  std::set<std::string_view> values;
  // Each of these holds for all cells that have a value, and some do.
  bool integers = false;
  bool numbers = false;
  bool words = false;
  bool times = false;  ///< Dates, or seconds since 1970 in some unit.

  bool fractions = false;    ///< Some number is not whole.
  bool distinct = false;     ///< No value comes twice.
  bool counts_rows = false;  ///< 0, 1, 2, ... or 1, 2, 3, ...
  bool complete = false;     ///< No cell is empty or missing.
  double least = 0;          ///< Or 0, if that is less.
  double most = 0;
};

class Evidence {
 public:
  /// Columns beyond these are known by name only.
  static constexpr std::size_t examined_columns = 64;

  /// The first two must outlive this. `names` is empty without a header.
  Evidence(const Origin& source, std::span<const Row> first_rows, std::vector<std::string> names,
           bool all_rows);

  /// Past the last column, there are no facts.
  [[nodiscard]] const ColumnFacts& operator[](std::size_t column) const;
  /// "'from'", or "column 1" without a header.
  [[nodiscard]] std::string name(std::size_t column) const;
  /// The share of the values in one column that occur in another.
  [[nodiscard]] double overlap(std::size_t column, std::size_t other) const;

  const Origin& origin;
  std::span<const Row> rows;
  std::vector<std::string> header;
  bool whole;                 ///< Whether the table has no more rows.
  std::size_t width = 0;      ///< Of the widest row.
  bool even = true;           ///< Whether all rows have it.
  std::size_t constants = 0;  ///< How many of the last columns come from the names of folders.
  char delimiter = 0;         ///< If it is text.

 private:
  std::vector<ColumnFacts> columns_;
};

/// Whether the texts are the integers from 0 or from 1 on.
bool count_up(std::span<const std::string_view> texts);
/// Whether the names, from `first` on, are those in the first column of the rows, as around a matrix.
bool repeats_first_column(std::span<const std::string> names, std::size_t first, std::span<const Row> rows);
/// R gives the column of row names no name. If every row has a field more than the header, this adds an empty
/// one.
void name_row_names(std::vector<std::string>& header, std::span<const Row> rows);
/// Whether a word stands before several integers, as above a pivot table.
bool heads_numbers(std::span<const std::string> names);
bool looks_like_time(std::string_view cell);

}  // namespace hyperball
