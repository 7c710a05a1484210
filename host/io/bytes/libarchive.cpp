#include "host/io/bytes/libarchive.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>

#include <clocale>
#include <new>

#include "host/base/words.hpp"

namespace hyperball {
namespace {

void* libarchive_function(const char* name) {
  static void* const library = [] {
    // A wheel has the first, which leads to its own copy.
    void* const own = dlopen("libhyperball-archive.so", RTLD_NOW | RTLD_LOCAL);
    return own != nullptr ? own : dlopen("libarchive.so.13", RTLD_NOW | RTLD_LOCAL);
  }();
  void* function = library != nullptr ? dlsym(library, name) : nullptr;
  if (function == nullptr) {
    throw Error(
        "bzip2, xz, zip and tar are read through libarchive, which is not installed; install it "
        "(libarchive13 on Debian), or unpack the file");
  }
  return function;
}

#define LIBARCHIVE(name) reinterpret_cast<decltype(&archive_##name)>(libarchive_function("archive_" #name))

/// libarchive gives names in the thread's locale, and drops those that do not fit it.
class Utf8Locale : NoCopy {
 public:
  Utf8Locale() {
    static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    before_ = uselocale(utf8);
  }
  ~Utf8Locale() { uselocale(before_); }

 private:
  locale_t before_;
};

}  // namespace

ArchiveReader::ArchiveReader(std::unique_ptr<ByteSource> source, Content content, const std::string& path)
    : source_(std::move(source)),
      buffer_(std::size_t{1} << 16U, '\0'),
      content_(content),
      seeks_(!path.empty()),
      handle_(LIBARCHIVE(read_new)(), LIBARCHIVE(read_free)) {
  if (handle_ == nullptr) throw std::bad_alloc();
  const Utf8Locale locale;
  if (content == Content::members) {
    for (const auto support : {LIBARCHIVE(read_support_format_tar), LIBARCHIVE(read_support_format_zip),
                               LIBARCHIVE(read_support_format_7zip)})
      support(handle_.get());
  } else {
    for (const auto support : {LIBARCHIVE(read_support_format_raw), LIBARCHIVE(read_support_format_empty),
                               LIBARCHIVE(read_support_filter_bzip2), LIBARCHIVE(read_support_filter_xz)})
      support(handle_.get());
  }
  const auto fetch = [](archive*, void* self, const void** data) -> la_ssize_t {
    auto& reader = *static_cast<ArchiveReader*>(self);
    try {
      *data = reader.buffer_.data();
      return static_cast<la_ssize_t>(reader.fetch());
    } catch (...) {
      reader.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  const int status = seeks_ ? LIBARCHIVE(read_open_filename)(handle_.get(), path.c_str(), buffer_.size())
                            : LIBARCHIVE(read_open)(handle_.get(), this, nullptr, fetch, nullptr);
  if (status != ARCHIVE_OK) fail();
  // Without a compression that it knows, it would pass the bytes on as they are.
  if (content == Content::one_stream && LIBARCHIVE(filter_count)(handle_.get()) < 2) fail();
}

std::size_t ArchiveReader::fetch() {
  const std::size_t count = source_->read(buffer_.data(), buffer_.size());
  const std::size_t last = std::string_view(buffer_.data(), count).find_last_not_of('\0');
  if (last != std::string_view::npos) before_padding_ = fetched_ + last + 1;
  fetched_ += count;
  return count;
}

std::optional<ArchiveReader::Member> ArchiveReader::next() {
  const Utf8Locale locale;
  archive_entry* entry = nullptr;
  const int status = LIBARCHIVE(read_next_header)(handle_.get(), &entry);
  if (status == ARCHIVE_EOF) {
    while (!seeks_ && fetch() > 0) continue;
    const bool tar = (LIBARCHIVE(format)(handle_.get()) & ARCHIVE_FORMAT_BASE_MASK) == ARCHIVE_FORMAT_TAR;
    // A tar archive ends with blocks of zeros.
    if (tar && fetched_ < static_cast<std::uint64_t>(LIBARCHIVE(read_header_position)(handle_.get())) + 512)
      throw Error(source_->name() + " is cut short after a member, and may lack others; fetch it again");
    return std::nullopt;
  }
  if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
  const char* name = LIBARCHIVE(entry_pathname)(entry);
  return Member{name != nullptr ? name : "?",
                LIBARCHIVE(entry_filetype)(entry) == AE_IFREG && LIBARCHIVE(entry_hardlink)(entry) == nullptr,
                static_cast<std::uint64_t>(LIBARCHIVE(entry_size)(entry))};
}

std::size_t ArchiveReader::read(char* data, std::size_t size) {
  static const auto read_data = LIBARCHIVE(read_data);
  const la_ssize_t count = read_data(handle_.get(), data, size);
  if (count < 0) fail();
  if (count == 0 && content_ == Content::one_stream) {
    // libarchive stops without a word where the next stream does not start rightly.
    while (fetch() > 0) continue;
    if (static_cast<std::uint64_t>(LIBARCHIVE(filter_bytes)(handle_.get(), -1)) < before_padding_)
      throw Error(source_->name() +
                  " is cut short or damaged after one of its compressed streams; fetch it again");
  }
  return static_cast<std::size_t>(count);
}

void ArchiveReader::fail() const {
  if (failure_) std::rethrow_exception(failure_);
  const char* fault = LIBARCHIVE(error_string)(handle_.get());
  const std::string_view words = fault != nullptr ? fault : "";
  if (words.find("ncrypt") != std::string_view::npos || words.find("assphrase") != std::string_view::npos)
    throw Error(source_->name() + " is encrypted; unpack it with its password first");
  if (words.find("compression method") != std::string_view::npos)
    throw Error(
        fmt::format("{} is packed by a method that is not read here, such as Deflate64 ({}); unpack it first",
                    source_->name(), printable(words)));
  throw Error(fmt::format("{} cannot be unpacked ({}); if it is cut short or damaged, fetch it again",
                          source_->name(),
                          printable(fault != nullptr ? fault : "its compression is not recognised")));
}

#undef LIBARCHIVE

}  // namespace hyperball
