// Reading through libarchive. It brings in a dozen other libraries, so it is loaded only when a file needs it.
#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <string>

#include "host/io/bytes/byte_source.hpp"

struct archive;

namespace hyperball {

class ArchiveReader : NoCopy {
 public:
  enum class Content : std::uint8_t { one_stream, members };
  struct Member {
    std::string name;
    bool is_file = false;
    std::uint64_t size = 0;  ///< 0 if it is not known.
  };

  /// `path` is empty, or that of a plain file with the same bytes, in which the reader may then seek.
  ArchiveReader(std::unique_ptr<ByteSource> source, Content content, const std::string& path);

  /// Nothing at the end, where the checksums of any compression around the archive have been checked too.
  std::optional<Member> next();
  /// From the current member. Returns 0 only at its end.
  std::size_t read(char* data, std::size_t size);

  [[nodiscard]] const ByteSource& source() const { return *source_; }

 private:
  /// Fills the buffer from the source.
  std::size_t fetch();
  [[noreturn]] void fail() const;

  std::unique_ptr<ByteSource> source_;
  std::string buffer_;
  std::exception_ptr failure_;
  std::uint64_t fetched_ = 0;
  std::uint64_t before_padding_ = 0;  ///< Those bytes, less any zeros at their end.
  Content content_;
  bool seeks_;
  std::unique_ptr<archive, int (*)(archive*)> handle_;
};

}  // namespace hyperball
