// A table whose columns have types: Parquet, Arrow or a NumPy array.
//
// The module that holds Arrow's library shares this header, and nothing else, with the program.
#pragma once

#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/common/no_copy.hpp"

namespace hyperball {

/// A stretch of one column.
struct Cells {
  /// `naturals` are kept as `integers` with the same bits. Of `nested` ones, which include all types that are
  /// not read, only the number is known.
  enum class Kind : std::uint8_t { integers, naturals, reals, texts, nested };

  /// What texts stand for. Bytes are written in hexadecimal. Those and UUIDs are never read as numbers.
  enum class Form : std::uint8_t { plain, string, uuid, bytes };

  Kind kind = Kind::texts;
  Form form = Form::plain;
  std::string type;  ///< Its name, for a column that is `nested`, or has UUIDs or bytes.
  std::size_t size = 0;
  std::vector<std::int64_t> integers;
  std::vector<double> reals;
  std::string characters;
  std::vector<std::size_t> ends;  ///< Of each text in `characters`.
  std::vector<bool> missing;      ///< Empty if no cell is.

  /// Keeps the memory.
  void reset(Kind new_kind, std::size_t new_size) {
    kind = new_kind;
    form = Form::plain;
    size = new_size;
    characters.clear();
    ends.clear();
    missing.clear();
  }
  void add_text(std::string_view text) { ends.push_back(characters.append(text).size()); }
  [[nodiscard]] std::string_view text(std::size_t i) const {
    const std::size_t start = i > 0 ? ends[i - 1] : 0;
    return std::string_view(characters).substr(start, ends[i] - start);
  }
  [[nodiscard]] bool is_missing(std::size_t i) const { return !missing.empty() && missing[i]; }
};

/// The number that the shortest decimal form of `value` means, as if it had been read from text. So lengths
/// of 0.1 and 0.2 add up to one of 0.3.
inline double widened(float value) {
  if (!std::isfinite(value) || value == std::floor(value)) return value;
  char text[32];
  double wide = value;
  std::from_chars(text, std::to_chars(std::begin(text), std::end(text), value).ptr, wide);
  return wide;
}

class Columnar : public Interface {
 public:
  /// Sets the next stretch of each column, all of one size. False at the end.
  using Cursor = std::function<bool(std::span<Cells>)>;

  /// Threads may each open and read a piece at once. `columns` are distinct, and `rows` is a hint at the
  /// stretch.
  [[nodiscard]] virtual Cursor open(std::size_t piece, std::vector<std::size_t> columns,
                                    std::size_t rows) const = 0;

  std::size_t width = 0;
  std::vector<std::string> names;  ///< One for each column, or none.
  std::size_t pieces = 1;          ///< Stretches of rows that can be read side by side.
  std::string doubt;               ///< For a notice.
};

enum class ArrowForm : std::uint8_t { parquet, file, stream };

/// What the module offers. Its failures are `std::runtime_error`s.
class ArrowModule : public Interface {
 public:
  static constexpr const char* entry = "hyperball_arrow_2";

  /// The bytes must outlive the table, which allocates at most `memory`.
  [[nodiscard]] virtual std::unique_ptr<Columnar> read(std::string_view bytes, ArrowForm form,
                                                       std::uint64_t memory) const = 0;
  /// Calls `next` for stretches of the columns, of which there must be a first, and `sink` with the file's
  /// bytes.
  virtual void write(const std::vector<std::string>& names, ArrowForm form, const Columnar::Cursor& next,
                     const std::function<void(std::string_view)>& sink) const = 0;
};

}  // namespace hyperball
