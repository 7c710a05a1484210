// The rows of a delimited file, and the delimiter that fits the first of them best.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/bytes/text_input.hpp"
#include "host/io/tables/records.hpp"
#include "hyperball/context.hpp"

namespace hyperball {

struct Row {
  std::vector<std::string> fields;
  std::uint64_t line = 0;
  Records::Place start;  ///< In a text.
  bool gapped = false;
  std::size_t width = 0;  ///< In a text, with the empty fields at its end.

  /// Empty past the row's end.
  std::string_view operator[](std::size_t i) const {
    return i < fields.size() ? std::string_view(fields[i]) : "";
  }
};

struct Sample {
  static constexpr std::size_t enough_rows = 200;

  char delimiter = ' ';
  std::vector<Row> rows;
  Records::Place end;
  bool whole = false;  ///< Whether the text has no more rows.
};

/// Reads the line "sep=;" that Excel heeds, if the text starts with one.
std::optional<char> take_separator_line(TextInput& input);

/// Reads nothing. Throws if two delimiters fit equally well and would give different ids.
Sample take_sample(TextInput& input, std::optional<char> delimiter);

/// Calls `take(row, line)` on each row that is left. Returns the line of the first comment that could be a row,
/// or 0.
std::uint64_t each_row(TextInput& input, char delimiter, std::size_t most_fields, const Context& context,
                       const std::function<void(const Records&, std::uint64_t)>& take, bool empty_rows = false);

/// Whether the ids are not both integers, and a word follows them.
bool has_third_word(const Row& row);

std::string delimiter_name(char delimiter);

}  // namespace hyperball
