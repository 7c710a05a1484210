#include "host/io/bytes/byte_source.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <new>

#include "host/base/machine.hpp"
#include "host/base/tokens.hpp"
#include "host/base/words.hpp"
#include "host/io/bytes/libarchive.hpp"
#include "host/io/bytes/paths.hpp"

namespace hyperball {
namespace {

class FileSource final : public ByteSource {
 public:
  explicit FileSource(const std::string& path)
      : ByteSource(path == "-" ? "standard input" : printable(path)),
        file_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                          : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status {};
    if (file_.get() < 0 || fstat(file_.get(), &status) != 0) fail_on_file("open", name(), errno);
    if (S_ISREG(status.st_mode)) size_ = static_cast<double>(status.st_size);
  }

  [[nodiscard]] std::optional<double> share_read() const override {
    return size_ > 0 ? std::optional(std::min(done_ / size_, 1.0)) : std::nullopt;
  }

 private:
  std::size_t produce(char* data, std::size_t size) override {
    ssize_t count = 0;
    while ((count = ::read(file_.get(), data, size)) < 0) {
      if (errno != EINTR) fail_on_file("read", name(), errno);
    }
    done_ += static_cast<double>(count);
    return static_cast<std::size_t>(count);
  }

  Descriptor file_;
  double size_ = 0;
  double done_ = 0;
};

[[noreturn]] void refuse_packed(const std::string& name, std::string_view codec, std::string_view fault) {
  throw Error(fmt::format("{}: the {} data is {}; fetch or compress the file again", name, codec, fault));
}

/// Also zlib, as in the .deflate files of Hadoop.
class GzipSource final : public ByteFilter {
 public:
  explicit GzipSource(std::unique_ptr<ByteSource> inner) : ByteFilter(std::move(inner)) {
    if (inflateInit2(&stream_, MAX_WBITS + 32) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream_); }

 private:
  std::size_t produce(char* data, std::size_t size) override {
    const auto capacity = static_cast<uInt>(std::min<std::size_t>(size, 1U << 30U));
    stream_.next_out = reinterpret_cast<Bytef*>(data);
    stream_.avail_out = capacity;
    while (stream_.avail_out == capacity) {
      // Tape drives and some downloaders pad the last member with zeros.
      while (between_members_ && fill() && pending.front() == 0) pending.remove_prefix(1);
      if (!fill()) {
        if (between_members_) break;
        refuse_packed(name(), "gzip", "cut short");
      }
      stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(pending.data()));
      stream_.avail_in = static_cast<uInt>(pending.size());
      const int status = inflate(&stream_, Z_NO_FLUSH);
      pending.remove_prefix(pending.size() - stream_.avail_in);
      between_members_ = status == Z_STREAM_END;
      if (between_members_) inflateReset(&stream_);
      if (!between_members_ && status != Z_OK)
        refuse_packed(name(), "gzip", fmt::format("damaged ({})", stream_.msg != nullptr ? stream_.msg : "?"));
    }
    return capacity - stream_.avail_out;
  }

  z_stream stream_{};
  bool between_members_ = false;
};

class ZstdSource final : public ByteFilter {
 public:
  explicit ZstdSource(std::unique_ptr<ByteSource> inner) : ByteFilter(std::move(inner)) {
    if (stream_ == nullptr) throw std::bad_alloc();
    // As from zstd --long=31. A frame takes only the window that it names.
    ZSTD_DCtx_setParameter(stream_.get(), ZSTD_d_windowLogMax, 31);
  }

 private:
  std::size_t produce(char* data, std::size_t size) override {
    ZSTD_outBuffer out{data, size, 0};
    while (out.pos == 0) {
      const bool more = fill();
      if (!more && between_frames_) break;
      ZSTD_inBuffer in{pending.data(), pending.size(), 0};
      const std::size_t status = ZSTD_decompressStream(stream_.get(), &out, &in);
      if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) throw std::bad_alloc();
      if (ZSTD_isError(status) != 0)
        refuse_packed(name(), "zstd", fmt::format("unreadable ({})", ZSTD_getErrorName(status)));
      pending.remove_prefix(in.pos);
      between_frames_ = status == 0;
      if (!more && out.pos == 0 && !between_frames_) refuse_packed(name(), "zstd", "cut short");
    }
    return out.pos;
  }

  std::unique_ptr<ZSTD_DStream, std::size_t (*)(ZSTD_DStream*)> stream_{ZSTD_createDStream(), ZSTD_freeDStream};
  bool between_frames_ = false;
};

/// bzip2 and xz.
class LibarchiveSource final : public ByteSource {
 public:
  explicit LibarchiveSource(std::unique_ptr<ByteSource> inner)
      : ByteSource(inner->name()),
        reader_(std::move(inner), ArchiveReader::Content::one_stream, {}),
        empty_(!reader_.next()) {}

  [[nodiscard]] std::optional<double> share_read() const override { return reader_.source().share_read(); }

 private:
  std::size_t produce(char* data, std::size_t size) override { return empty_ ? 0 : reader_.read(data, size); }

  ArchiveReader reader_;
  bool empty_;
};

}  // namespace

std::size_t ByteSource::produce_fully(char* data, std::size_t size) {
  std::size_t done = 0;
  while (done < size && !ended_) {
    const std::size_t count = produce(data + done, size - done);
    ended_ = count == 0;
    done += count;
  }
  return done;
}

std::size_t ByteSource::read(char* data, std::size_t size) {
  const std::size_t kept = peeked_.copy(data, size);
  peeked_.erase(0, kept);
  return kept + produce_fully(data + kept, size - kept);
}

std::string_view ByteSource::peek(std::size_t size) {
  if (const std::size_t kept = peeked_.size(); kept < size) {
    peeked_.resize(size);
    peeked_.resize(kept + produce_fully(peeked_.data() + kept, size - kept));
  }
  return std::string_view(peeked_).substr(0, size);
}

bool ByteFilter::fill(std::size_t least) {
  if (pending.size() >= least) return true;
  const std::size_t kept = pending.size();
  if (kept > 0) std::memmove(buffer_.data(), pending.data(), kept);
  buffer_.resize(std::size_t{1} << 16U);
  pending = {buffer_.data(), kept + inner_->read(buffer_.data() + kept, buffer_.size() - kept)};
  return pending.size() >= least;
}

std::unique_ptr<ByteSource> open_file(const std::string& path) { return std::make_unique<FileSource>(path); }

std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source) {
  // Twice, because a web server may compress a file that already is.
  for (int layer = 0; layer < 2; ++layer) {
    const std::string_view start = source->peek(10);
    const std::string_view magic = start.substr(0, 4);
    const bool bzip2 =
        start.starts_with("BZh") && (start.ends_with("1AY&SY") || start.ends_with("\x17rE8P\x90"));
    // pzstd starts with a frame that is to be skipped.
    const bool skippable = magic.size() == 4 && (magic[0] & 0xf0) == 0x50 && magic.substr(1) == "\x2a\x4d\x18";
    // The zlib header is so short that it could start a text or a stream of bits.
    const bool zlib = layer == 0 && start.size() > 2 && start[0] == 'x' &&
                      static_cast<unsigned char>(start[1]) % 31 == 1 &&
                      is_one_of(last_ending(source->name()), {"deflate", "zz", "zlib"});
    if (magic.starts_with("\x1f\x8b") || zlib) {
      source = std::make_unique<GzipSource>(std::move(source));
    } else if (magic == "\x28\xb5\x2f\xfd" || skippable) {
      source = std::make_unique<ZstdSource>(std::move(source));
    } else if (bzip2 || start.starts_with("\3757zXZ")) {
      source = std::make_unique<LibarchiveSource>(std::move(source));
    }
  }
  return source;
}

std::string read_all(ByteSource& source, const Context& context) {
  std::string bytes(1U << 16U, '\0');
  std::size_t size = 0;
  while ((size += source.read(bytes.data() + size, bytes.size() - size)) == bytes.size()) {
    context.progress({"reading", 0, {}, source.share_read(), {}});
    require_memory(3 * static_cast<double>(size), "holding " + source.name(), context);
    bytes.resize(2 * size);
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace hyperball
