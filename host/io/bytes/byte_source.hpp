// Streams of bytes: a file or pipe, and what decompression makes of another stream.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "hyperball/context.hpp"
#include "kernels/common/no_copy.hpp"

namespace hyperball {

class ByteSource : public Interface {
 public:
  /// `name` is fit for messages.
  explicit ByteSource(std::string name) : name_(std::move(name)) {}

  /// Returns less than `size` only at the end.
  std::size_t read(char* data, std::size_t size);
  /// The next bytes, which stay unread; fewer than `size` only at the end.
  std::string_view peek(std::size_t size);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// How much of the underlying file has been read, if its size is known.
  [[nodiscard]] virtual std::optional<double> share_read() const = 0;

 private:
  /// Returns 0 only at the end.
  virtual std::size_t produce(char* data, std::size_t size) = 0;
  std::size_t produce_fully(char* data, std::size_t size);

  std::string name_;
  std::string peeked_;
  bool ended_ = false;
};

/// A stream that is made from another.
class ByteFilter : public ByteSource {
 public:
  explicit ByteFilter(std::unique_ptr<ByteSource> inner)
      : ByteSource(inner->name()), inner_(std::move(inner)) {}
  [[nodiscard]] std::optional<double> share_read() const final { return inner_->share_read(); }

 protected:
  /// Reads on if `pending` holds less than `least` bytes. False if it still does.
  bool fill(std::size_t least = 1);

  std::string_view pending;  ///< Bytes of the inner stream that have not been used yet.

 private:
  std::unique_ptr<ByteSource> inner_;
  std::string buffer_;
};

/// The bytes of a file as they are, or of standard input for "-".
std::unique_ptr<ByteSource> open_file(const std::string& path);
/// The same stream unless it is gzip, zstd, bzip2 or xz.
std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source);
/// All that is left, as far as the memory budget allows.
std::string read_all(ByteSource& source, const Context& context);

}  // namespace hyperball
