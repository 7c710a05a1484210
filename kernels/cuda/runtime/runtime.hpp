// Owners for what the CUDA runtime hands out, and checked calls on them. A failed call throws `GpuFault`.
#pragma once

#include <cuda_runtime.h>

#include <cstddef>
#include <cstdint>
#include <memory>

#include "kernels/common/portable.hpp"
#include "kernels/cuda/runtime/faults.hpp"
#include "kernels/cuda/runtime/range.hpp"
#include "kernels/cuda/runtime/tuning.hpp"

namespace hyperball::cuda {

/// `action` completes "the GPU failed to ...". A lack of memory is `OutOfGpuMemory`.
void check(cudaError_t status, const char* action);

/// Makes `gpu` the calling thread's device.
void use_gpu(int gpu);

enum class Space { device, pinned };

struct Release {
  Space space = Space::device;
  void operator()(void* memory) const;
  void operator()(cudaStream_t stream) const;
  void operator()(cudaEvent_t event) const;
};

std::unique_ptr<void, Release> allocate(Space space, std::size_t bytes);

/// Uninitialised memory. An empty array has a null pointer.
template <class T, Space space>
class Array {
 public:
  Array() = default;
  explicit Array(std::size_t size) : memory_(allocate(space, size * sizeof(T))), size_(size) {}

  [[nodiscard]] T* data() const { return static_cast<T*>(memory_.get()); }
  [[nodiscard]] std::size_t size() const { return memory_ ? size_ : 0; }

 private:
  std::unique_ptr<void, Release> memory_;
  std::size_t size_ = 0;
};

template <class T>
using DeviceArray = Array<T, Space::device>;
template <class T>
using PinnedArray = Array<T, Space::pinned>;

/// One of the launches among which a kernel's work is divided.
struct Turn {
  unsigned index;
  unsigned count;
};

/// A queue of work on one GPU. Calls return before their work is done unless they say otherwise.
class Stream {
 public:
  /// Also makes `gpu` the calling thread's device.
  explicit Stream(int gpu, const Limits& limits = {});

  [[nodiscard]] cudaStream_t get() const { return stream_.get(); }
  [[nodiscard]] int gpu() const { return gpu_; }

  /// Returns when all work so far is done.
  void finish() const;

  template <class T>
  void upload(T* device, const T* host, std::size_t size) const {
    copy(device, host, size * sizeof(T), cudaMemcpyHostToDevice);
  }
  template <class T>
  void download(T* host, const T* device, std::size_t size) const {
    copy(host, device, size * sizeof(T), cudaMemcpyDeviceToHost);
  }
  /// Returns when the copy is made.
  template <class T>
  void fetch(T* host, const T* device, std::size_t size) const {
    download(host, device, size);
    finish();
  }
  template <class T>
  void zero(T* device, std::size_t size) const {
    set_bytes(device, 0, size * sizeof(T));
  }
  template <class T>
  void zero(const DeviceArray<T>& array) const {
    zero(array.data(), array.size());
  }
  void set_bytes(void* device, std::uint8_t value, std::size_t bytes) const;
  /// Returns when the copy is made.
  template <class T>
  DeviceArray<T> copy_of(const T* host, std::size_t size) const {
    DeviceArray<T> array(size);
    upload(array.data(), host, size);
    finish();
    return array;
  }

  /// Runs `kernel` with as many of `threads` as the device holds at once. Every kernel loops over its work.
  template <class... Parameters, class... Arguments>
  void launch(void (*kernel)(Parameters...), std::uint64_t threads, std::size_t shared_bytes,
              const Arguments&... arguments) const {
    if (threads == 0) return;
    cudaLaunchConfig_t config = {};
    config.gridDim = dim3(static_cast<unsigned>(smaller(divide_up(threads, block_threads), most_blocks_)));
    config.blockDim = dim3(block_threads);
    config.dynamicSmemBytes = shared_bytes;
    config.stream = get();
    check(cudaLaunchKernelEx(&config, kernel, arguments...), "launch a kernel");
  }

  /// The launches for work that moves so many bytes, if none is to trip a display's watchdog.
  [[nodiscard]] unsigned turns(std::uint64_t bytes) const {
    return static_cast<unsigned>(divide_up(larger<std::uint64_t>(bytes, 1), launch_bytes_));
  }
  /// Makes those launches, of a kernel that takes its turn first.
  template <class... Parameters, class... Arguments>
  void launch_in_turns(std::uint64_t bytes, void (*kernel)(Turn, Parameters...), std::uint64_t threads,
                       std::size_t shared_bytes, const Arguments&... arguments) const {
    const unsigned count = turns(bytes);
    for (unsigned i = 0; i < count; ++i)
      launch(kernel, divide_up(threads, count), shared_bytes, Turn{i, count}, arguments...);
  }

 private:
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) const;

  int gpu_;
  std::uint64_t most_blocks_ = 0;
  std::uint64_t launch_bytes_;
  std::unique_ptr<CUstream_st, Release> stream_;
};

/// A point in a stream. Waiting for one that was never recorded returns at once.
class Event {
 public:
  explicit Event(unsigned flags = cudaEventDisableTiming);

  [[nodiscard]] cudaEvent_t get() const { return event_.get(); }
  void record(const Stream& stream) const;
  void wait_on_host() const;
  /// Holds back the work that `stream` is given from now on.
  void wait_on(const Stream& stream) const;

 private:
  std::unique_ptr<CUevent_st, Release> event_;
};

}  // namespace hyperball::cuda
