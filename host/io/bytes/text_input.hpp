// A text file as UTF-8: a look at its start, then single lines, blocks of whole lines, or plain pieces.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/bytes/archives.hpp"
#include "host/io/bytes/limits.hpp"
#include "host/io/bytes/origin.hpp"

namespace hyperball {

/// Whole lines, the last of them ended too. A parser may read `padding` bytes past `text`.
struct TextBlock {
  static constexpr std::size_t padding = 16;

  std::string_view text;
  std::vector<char> storage;
};

class TextInput : public Origin {
 public:
  /// Throws `Error` if the content is not text.
  explicit TextInput(std::unique_ptr<ByteSource> bytes);
  explicit TextInput(const std::string& path) : TextInput(open_bytes(path)) {}

  /// Whether a byte-order mark or the like has settled the encoding.
  [[nodiscard]] bool marked() const { return marked_; }
  [[nodiscard]] std::optional<double> share_read() const { return source_->share_read(); }
  void allow_long_lines() { line_limit_ = limits::list_line_bytes; }

  /// What comes next, without reading it: `size` bytes or more, unless the file ends before.
  std::string_view ahead(std::size_t size = std::size_t{1} << 16U);
  /// The whole lines in that; at least one, unless the file is at its end.
  std::string_view lines_ahead();
  /// Whether `text`, from one of those two, runs to the end of the file.
  [[nodiscard]] bool reaches_end(std::string_view text) const {
    return ended_ && text.size() == unread().size();
  }
  /// Whether the end of the file has been reached, and lies in the middle of a word or just after one.
  [[nodiscard]] bool ends_abruptly() const { return ended_ && static_cast<unsigned char>(last_byte_) > ' '; }
  void skip(std::size_t bytes, std::uint64_t lines);

  /// The next line, valid until the input is used again.
  std::optional<std::string_view> peek_line();
  std::optional<std::string_view> read_line();
  /// False at the end. The caller counts the block's lines, with `skip(0, lines)`.
  bool read_block(TextBlock& block);

  /// The number of the line that was read last.
  [[nodiscard]] std::uint64_t line() const { return line_; }
  [[noreturn]] void fail(std::string_view message) const { fail_at(line_, message); }
  [[noreturn]] void fail_on_long_line() const;

  /// Thrown by `read_block`, whose caller alone knows when the lines before have been counted.
  struct LineTooLong {};

 private:
  [[nodiscard]] std::string_view unread() const { return std::string_view(buffer_).substr(start_); }

  std::unique_ptr<ByteSource> source_;
  bool marked_ = false;
  std::string buffer_;
  std::size_t start_ = 0;
  bool ended_ = false;
  char last_byte_ = '\n';  ///< Of those that the source has given.
  std::uint64_t line_ = 0;
  std::size_t line_limit_ = limits::line_bytes;
};

}  // namespace hyperball
