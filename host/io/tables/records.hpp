// Splits delimited text into rows and fields, with quotes as in CSV or as Spark escapes them.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/bytes/limits.hpp"

namespace hyperball {

constexpr std::string_view comment_advice =
    "lines that start with # or % are comments; put such an id in quotes";

/// Comment lines and rows without content are passed over. Blanks around a field are dropped unless quoted.
/// A tuple such as (0, 1) is one field.
class Records {
 public:
  /// A space as `delimiter` stands for any run of blanks.
  Records(std::string_view text, char delimiter, std::size_t most_fields = limits::columns)
      : text_(text), delimiter_(delimiter), most_fields_(most_fields) {}

  /// False at the end of the text, and at a row whose quote is still open there.
  bool next();

  /// The fields stay valid as long as the text and this object. Empty ones at the end of a row are left out.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  [[nodiscard]] std::string_view field(std::size_t i) const { return i < fields_.size() ? fields_[i] : ""; }
  /// The number of fields, with those.
  [[nodiscard]] std::size_t width() const { return width_; }
  /// Whether blanks before the first or the second field leave room for an empty one.
  [[nodiscard]] bool gapped() const { return gapped_; }
  [[nodiscard]] bool spans_lines() const { return next_.lines > start_.lines + 1; }
  /// Whether a quoted field runs over lines that each look like a row.
  [[nodiscard]] bool swallows_rows() const { return swallows_rows_; }
  /// What is wrong with the row, if anything.
  [[nodiscard]] std::string_view fault() const { return fault_; }

  struct Place {
    std::size_t bytes = 0;
    std::uint64_t lines = 0;
  };
  /// What lies before the row; after the last row, all that was used.
  [[nodiscard]] Place start() const { return start_; }
  /// The first comment line that has no blank after its sign, and so may be a row with an id such as #tag.
  [[nodiscard]] std::uint64_t doubtful_comment() const { return doubtful_comment_; }

  bool keeps_empty_rows = false;  ///< Whether a row of nothing but delimiters counts.

 private:
  enum class Quote : std::uint8_t { closed, literal, open };

  [[nodiscard]] char at(std::size_t place) const { return place < text_.size() ? text_[place] : '\n'; }
  [[nodiscard]] bool ends_field(char c) const;
  [[nodiscard]] std::size_t past_padding(std::size_t place) const;
  bool split_row();
  Quote take_quoted();
  /// For a field that does not close on its line as CSV would have it.
  bool take_escaped();
  void take_plain();
  void end_line();

  std::string_view text_;
  char delimiter_;
  std::size_t most_fields_;
  std::size_t width_ = 0;
  bool gapped_ = false;
  bool swallows_rows_ = false;
  Place next_;
  Place start_;
  std::vector<std::string_view> fields_;
  std::deque<std::string> unescaped_;
  std::string_view fault_;
  std::uint64_t doubtful_comment_ = 0;
};

/// Whether a line is a comment. What a spreadsheet writes for a missing value, such as #N/A, starts a row.
bool starts_comment(std::string_view line);
/// The integers in a field such as "1,2,3" or "[1, 2]"; none if it holds anything else.
std::vector<std::string_view> packed_integers(std::string_view field);

/// Appends a field, in quotes if `Records` or a CSV reader would not otherwise give it back.
void append_field(std::string& text, std::string_view field, char delimiter);
/// The same with commas. Text that a spreadsheet would run as a formula gets an apostrophe in front.
void append_csv_cell(std::string& text, std::string_view cell);
bool is_formula(std::string_view cell);

}  // namespace hyperball
