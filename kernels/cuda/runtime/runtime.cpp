#include "kernels/cuda/runtime/runtime.hpp"

#include <nvtx3/nvToolsExt.h>

#include <string>

namespace hyperball::cuda {
namespace {

/// The runtime also remembers a failure, where other code in the process would take it for its own.
void forget(cudaError_t status) {
  if (status != cudaSuccess) static_cast<void>(cudaGetLastError());
}

}  // namespace

void check(cudaError_t status, const char* action) {
  if (status == cudaSuccess) return;
  forget(status);
  const std::string message = std::string("the GPU failed to ") + action + ": " + cudaGetErrorString(status);
  if (status == cudaErrorMemoryAllocation) throw OutOfGpuMemory(message);
  throw GpuFault(message);
}

void use_gpu(int gpu) { check(cudaSetDevice(gpu), "start"); }

// A destructor cannot throw. These calls fail only once the device has, and that has been reported by then.
void Release::operator()(void* memory) const {
  forget(space == Space::device ? cudaFree(memory) : cudaFreeHost(memory));
}
void Release::operator()(cudaStream_t stream) const { forget(cudaStreamDestroy(stream)); }
void Release::operator()(cudaEvent_t event) const { forget(cudaEventDestroy(event)); }

std::unique_ptr<void, Release> allocate(Space space, std::size_t bytes) {
  void* memory = nullptr;
  if (bytes > 0 && space == Space::device) check(cudaMalloc(&memory, bytes), "allocate memory");
  if (bytes > 0 && space == Space::pinned) check(cudaMallocHost(&memory, bytes), "pin host memory");
  return {memory, Release{space}};
}

Stream::Stream(int gpu, const Limits& limits) : gpu_(gpu), launch_bytes_(limits.launch_bytes) {
  use_gpu(gpu);
  int multiprocessors = 0;
  check(cudaDeviceGetAttribute(&multiprocessors, cudaDevAttrMultiProcessorCount, gpu), "describe itself");
  most_blocks_ =
      smaller(limits.blocks, static_cast<std::uint64_t>(multiprocessors) * blocks_per_multiprocessor);
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "create a stream");
  stream_.reset(stream);
}

void Stream::finish() const { check(cudaStreamSynchronize(get()), "finish its work"); }

void Stream::copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) const {
  if (bytes > 0) check(cudaMemcpyAsync(to, from, bytes, kind, get()), "copy memory");
}

void Stream::set_bytes(void* device, std::uint8_t value, std::size_t bytes) const {
  if (bytes > 0) check(cudaMemsetAsync(device, value, bytes, get()), "clear memory");
}

Event::Event(unsigned flags) {
  cudaEvent_t event = nullptr;
  check(cudaEventCreateWithFlags(&event, flags), "create an event");
  event_.reset(event);
}

void Event::record(const Stream& stream) const {
  check(cudaEventRecord(get(), stream.get()), "record an event");
}

void Event::wait_on_host() const { check(cudaEventSynchronize(get()), "finish its work"); }

void Event::wait_on(const Stream& stream) const {
  check(cudaStreamWaitEvent(stream.get(), get(), 0), "order its streams");
}

Range::Range(const char* name) { nvtxRangePushA(name); }

Range::Range(const char* name, std::uint64_t number) : Range((name + (" " + std::to_string(number))).c_str()) {}

Range::~Range() { nvtxRangePop(); }

}  // namespace hyperball::cuda
