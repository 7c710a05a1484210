#include "host/base/scratch_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "host/base/words.hpp"

namespace hyperball {

std::string scratch_folder(const Context& context) {
  if (!context.scratch.empty()) return context.scratch;
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != 0 ? folder : "/var/tmp";
}

ScratchFile::ScratchFile(const Context& context) : folder_(scratch_folder(context)) {
  std::string path = folder_ + "/hyperball-XXXXXX";
  descriptor_ = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail("create", errno);
  unlink(path.c_str());
}

ScratchFile::~ScratchFile() { close(descriptor_); }

void ScratchFile::fail(const char* action, int code) const {
  throw ScratchFailure(
      fmt::format("cannot {} a temporary file in {}: {}; choose another folder with `scratch`"_msg, action,
                  printable(folder_), std::strerror(code)));
}

void ScratchFile::write(std::uint64_t offset, const void* data, std::size_t bytes) {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t count = pwrite(descriptor_, static_cast<const char*>(data) + done, bytes - done,
                                 static_cast<off_t>(offset + done));
    if (count < 0 && errno != EINTR) fail("write", errno);
    if (count > 0) done += static_cast<std::size_t>(count);
  }
}

void ScratchFile::read(std::uint64_t offset, void* data, std::size_t bytes) const {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t count =
        pread(descriptor_, static_cast<char*>(data) + done, bytes - done, static_cast<off_t>(offset + done));
    if (count == 0 || (count < 0 && errno != EINTR)) fail("read", count == 0 ? EIO : errno);
    if (count > 0) done += static_cast<std::size_t>(count);
  }
}

std::shared_ptr<void> ScratchFile::map(std::size_t bytes) {
  if (bytes == 0) return nullptr;
  // Without the reservation a full disk would show as SIGBUS.
  if (const int code = posix_fallocate(descriptor_, 0, static_cast<off_t>(bytes)); code != 0)
    fail("write", code);
  void* memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor_, 0);
  if (memory == MAP_FAILED) fail("map", errno);
  return {memory, [bytes](void* block) { munmap(block, bytes); }};
}

}  // namespace hyperball
