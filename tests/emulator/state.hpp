// What the emulator's files share. One lock guards all of it, so one host thread is inside at a time.
#pragma once

#include <cuda_runtime.h>

#include <mutex>
#include <string>
#include <vector>

#include "kernels/common/random.hpp"
#include "tests/emulator/emulator.hpp"

#if defined(__SANITIZE_ADDRESS__)
#define HYPERBALL_ASAN
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HYPERBALL_ASAN
#endif
#endif

namespace hyperball::emulator {

struct State {
  std::recursive_mutex lock;
  Machine machine;
  std::vector<Usage> usage{1};
  std::map<std::string, std::uint64_t> ranges;
  std::map<void (*)(), std::set<unsigned>> grids;
  std::uint64_t calls = 0;
  std::uint64_t draws = 0;

  std::uint64_t random() { return draw(machine.seed, draws++); }
};

State& state();
/// The calling thread's device.
int current_gpu();

/// Whether that flaw strikes the work that the calling thread queues now.
bool strikes(Flaw flaw);

[[noreturn]] void fail(const std::string& what);
/// Keeps `status` for `cudaGetLastError`, and returns it.
cudaError_t refuse(cudaError_t status);

/// Holds the lock for the length of a runtime call.
class Call {
 public:
  Call();
  /// The call must return `cudaErrorUnknown` and do nothing else.
  [[nodiscard]] bool fails() const { return fails_; }

 private:
  std::lock_guard<std::recursive_mutex> guard_;
  bool fails_;
};

/// Opens the memory of one device while it lives. These nest.
class OpenMemory {
 public:
  explicit OpenMemory(int gpu);
  OpenMemory(const OpenMemory&) = delete;
  OpenMemory& operator=(const OpenMemory&) = delete;
  ~OpenMemory();

 private:
  int gpu_;
};

/// Whether the bytes lie within one allocation on `gpu`.
bool on_device(const void* memory, std::size_t bytes, int gpu);
void fill_with_garbage(void* memory, std::size_t bytes);
/// Has AddressSanitizer, if it is there, report any use of the bytes, or stop doing so.
void forbid(const void* memory, std::size_t bytes);
void allow(const void* memory, std::size_t bytes);

/// Queues work on a stream of the current device, unless this is the failing call.
cudaError_t enqueue(cudaStream_t stream, std::function<void()> work);
/// Does the work of every stream.
void finish_all_streams();

constexpr std::size_t most_shared_bytes = std::size_t{48} << 10U;
void run_grid(const cudaLaunchConfig_t& config, const std::function<void()>& thread);

}  // namespace hyperball::emulator
