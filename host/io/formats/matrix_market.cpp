// Matrix Market: entry (i, j) is the arc from i to j. A matrix that is not square is a bipartite graph.
#include <fmt/core.h>

#include "host/io/bytes/blocks.hpp"
#include "host/io/draft/numbered_rows.hpp"
#include "host/io/formats/readers.hpp"

namespace hyperball {
namespace {

class MatrixReader {
 public:
  MatrixReader(TextInput& input, Draft& draft) : input_(input), draft_(draft) {}

  /// If the size line is a comment, the first entry takes its place, and can happen to fit the rest.
  void read() {
    try {
      read_all();
    } catch (const Interrupted&) {
      throw;
    } catch (const Error& error) {
      if (commented_sizes_.empty()) throw;
      throw Error(error.message([](const std::string& option) { return option_mark + option + option_mark; }) +
                  fmt::format(" (if line {} is the size line, remove its %)", comment_line_));
    }
    if (commented_sizes_.size() == 3 && commented_sizes_[2] == entries_ + 1 && commented_sizes_[0] >= rows_ &&
        commented_sizes_[1] >= columns_)
      input_.fail_at(comment_line_, "the size line seems to be commented out; remove its %");
  }

 private:
  void read_all() {
    read_banner();
    read_size();
    if (field_ == "complex" && draft_.options.weighted)
      input_.fail_at(1, "complex values cannot be weights; leave out " + draft_.option());
    field_ == "pattern" || field_ == "complex" ? draft_.found_no_weights(input_.name())
                                               : draft_.found_weights("values");
    dense_ ? read_array() : read_coordinates();
    require_announced(announced_, entries_, "entries", input_, size_line_);
    draft_.directed = symmetry_ == "general";
    draft_.number_matrix(rows_, columns_, 1, input_.name());
  }

  static bool is_comment(std::string_view line) { return trimmed(line).empty() || trimmed(line)[0] == '%'; }

  void read_banner() {
    std::string banner;
    while (banner.empty()) {
      const auto line = input_.read_line();
      banner = line ? lower_case(trimmed(*line)) : "?";
    }
    std::string_view rest = banner;
    rest.remove_prefix(std::min(rest.find_first_not_of('%'), rest.size()));
    if (take_word(rest) != "matrixmarket" || take_word(rest) != "matrix")
      input_.fail("expected a banner such as '%%MatrixMarket matrix coordinate pattern general'");
    dense_ = choice(take_word(rest), {"coordinate", "array"}, "coordinate or array") == "array";
    field_ = choice(take_word(rest), {"pattern", "integer", "unsigned-integer", "real", "double", "complex"},
                    "pattern, integer, real or complex");
    symmetry_ = choice(take_word(rest), {"general", "symmetric", "skew-symmetric", "hermitian"},
                       "general, symmetric, skew-symmetric or hermitian");
    if (dense_ && field_ == "pattern") input_.fail("an array cannot be a pattern");
  }

  [[nodiscard]] std::string choice(std::string_view word, std::initializer_list<std::string_view> known,
                                   std::string_view listed) const {
    if (!is_one_of(word, known))
      input_.fail(fmt::format("the banner has {} in place of {}", in_quotes(word), listed));
    return std::string(word);
  }

  /// Nothing unless the line has just the counts of a size line.
  [[nodiscard]] std::vector<std::uint64_t> counts_in(std::string_view line) const {
    std::vector<std::uint64_t> counts;
    for (std::string_view word; !(word = take_word(line)).empty();) {
      const std::optional<std::uint64_t> count = to_count(word);
      if (!count || counts.size() == 3) return {};
      counts.push_back(*count);
    }
    return counts.size() == (dense_ ? 2U : 3U) ? counts : std::vector<std::uint64_t>();
  }

  void note_sizes(std::string_view comment) {
    commented_sizes_ = counts_in(comment.substr(std::min(comment.find_first_not_of('%'), comment.size())));
    comment_line_ = input_.line();
  }

  void read_size() {
    std::string_view line;
    while (is_comment(line)) {
      if (!trimmed(line).empty()) note_sizes(trimmed(line));
      const auto next = input_.read_line();
      if (!next) input_.fail("the file is cut short before its size line");
      line = *next;
    }
    size_line_ = input_.line();
    if (commented_sizes_ == counts_in(line)) commented_sizes_.clear();
    const auto rows = to_count(take_word(line));
    const auto columns = to_count(take_word(line));
    const auto entries = dense_ ? std::optional<std::uint64_t>(0) : to_count(take_word(line));
    if (!rows || !columns || !entries || !take_word(line).empty())
      input_.fail(dense_ ? "expected the size line 'rows columns'"
                         : "expected the size line 'rows columns entries'");
    if (*rows != *columns && symmetry_ != "general")
      input_.fail(fmt::format("a {} matrix must be square", symmetry_));
    rows_ = checked_node_count(*rows);
    columns_ = checked_node_count(*columns);
    first_column_ = rows_ == columns_ ? 0 : rows_;
    checked_node_count(first_column_ + columns_);
    announced_ = *entries;
    if (!dense_) return;
    if (__builtin_mul_overflow(rows_, columns_, &announced_)) input_.fail("the array is too large");
    if (symmetry_ != "general")
      announced_ = (announced_ - rows_) / 2 + (symmetry_ == "skew-symmetric" ? 0 : rows_);
  }

  void read_coordinates() {
    const bool valued = field_ != "pattern";
    read_rows(
        input_, draft_.context, {' ', 0, draft_.arcs.weighted(), field_ == "complex", valued},
        [&](const PlainRows& rows) {
          if (rows.smallest == 0) return false;
          for (std::size_t i = 0; rows.largest > std::min(rows_, columns_) && i < rows.size(); ++i) {
            if (rows.ends[2 * i] > rows_ || rows.ends[2 * i + 1] > columns_) return false;
          }
          draft_.arcs.add_pairs(rows.ends, rows.weights, UINT64_MAX, first_column_ - 1);
          entries_ += rows.size();
          return true;
        },
        [&](std::string_view text) {
          return each_line(input_, text, [&](std::string_view line) {
            if (is_comment(line)) return;
            const Node row = numbered(take_word(line), rows_, "row", input_);
            const Node column = numbered(take_word(line), columns_, "column", input_);
            const std::string_view value = take_word(line);
            if (valued && value.empty())
              input_.fail(fmt::format("the banner says {}, but the value is missing", field_));
            add(row, column, value);
            ++entries_;
          });
        });
  }

  /// Column after column; of a symmetric matrix only the lower triangle.
  void read_array() {
    const std::uint64_t below = symmetry_ == "skew-symmetric" ? 1 : 0;
    std::uint64_t row = below;
    std::uint64_t column = 0;
    while (auto line = input_.read_line()) {
      if (is_comment(*line)) continue;
      for (std::string_view word; !(word = take_word(*line)).empty();) {
        const auto real = to_number(word);
        const auto imaginary = field_ == "complex" ? to_number(take_word(*line)) : 0.0;
        if (!real || !imaginary)
          input_.fail(fmt::format("expected a {} value, not {}", field_, in_quotes(word)));
        if (++entries_ > announced_) continue;
        if (*real != 0 || *imaginary != 0) add(row, column, word);
        if (++row < rows_) continue;
        ++column;
        row = symmetry_ == "general" ? 0 : column + below;
      }
    }
  }

  void add(std::uint64_t row, std::uint64_t column, std::string_view value) {
    const double weight = draft_.weight(value, input_, input_.line());
    draft_.arcs.add(static_cast<Node>(row), static_cast<Node>(first_column_ + column), weight);
  }

  TextInput& input_;
  Draft& draft_;
  bool dense_ = false;
  std::string field_;
  std::string symmetry_;
  std::uint64_t rows_ = 0;
  std::uint64_t columns_ = 0;
  std::uint64_t first_column_ = 0;  ///< Its node.
  std::uint64_t size_line_ = 0;
  std::vector<std::uint64_t> commented_sizes_;  ///< If the last comment could be a size line.
  std::uint64_t comment_line_ = 0;
  std::uint64_t announced_ = 0;
  std::uint64_t entries_ = 0;
};

}  // namespace

void read_matrix_market(TextInput& input, Draft& draft) { MatrixReader(input, draft).read(); }

}  // namespace hyperball
