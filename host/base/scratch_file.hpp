// A temporary file without a name, so that nothing is left behind however the process ends.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "hyperball/context.hpp"
#include "hyperball/error.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/common/no_copy.hpp"

namespace hyperball {

/// `Context::scratch`, or $TMPDIR, or /var/tmp: /tmp is often memory.
std::string scratch_folder(const Context& context);

/// Its message names the folder.
struct ScratchFailure : Error {
  using Error::Error;
};

/// Reads and writes at different places may run at once. They throw `ScratchFailure`.
class ScratchFile : NoCopy {
 public:
  explicit ScratchFile(const Context& context);
  ~ScratchFile();

  void write(std::uint64_t offset, const void* data, std::size_t bytes);
  void read(std::uint64_t offset, void* data, std::size_t bytes) const;

  /// Reserves the first `bytes` on disk and maps them for reading and writing. The mapping outlives the object,
  /// and is not data memory: the system may write it out and drop it.
  std::shared_ptr<void> map(std::size_t bytes);

 private:
  [[noreturn]] void fail(const char* action, int code) const;

  std::string folder_;
  int descriptor_ = -1;
};

/// Where a job's large arrays go: in memory, or each in a mapped temporary file.
struct Storage {
  const Context& context;
  bool on_disk = false;

  template <class T>
  [[nodiscard]] Buffer<T> zeros(std::size_t count) const {
    if (!on_disk) return Buffer<T>(count);
    return {ScratchFile(context).map(count * sizeof(T)), count};
  }
};

}  // namespace hyperball
