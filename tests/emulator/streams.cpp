// Emulated streams and events. Work waits in its queue until the host, or other work that must run, waits for
// it.
//
// Copies from and to pageable memory wait too. The runtime would often make those at once, but does not promise
// to.
#include <chrono>
#include <deque>
#include <memory>

#include "tests/emulator/state.hpp"

namespace emulator = hyperball::emulator;

struct CUstream_st : std::enable_shared_from_this<CUstream_st> {
  int gpu = emulator::current_gpu();
  std::deque<std::function<void()>> waiting;
  std::uint64_t done = 0;

  [[nodiscard]] std::uint64_t given() const { return done + waiting.size(); }

  void run_until(std::uint64_t count) {
    if (done >= count) return;
    const emulator::OpenMemory memory(gpu);
    for (; done < count; ++done) {
      waiting.front()();
      waiting.pop_front();
    }
  }
};

/// A place in a stream, which it keeps alive.
struct CUevent_st {
  using Clock = std::chrono::steady_clock;

  std::shared_ptr<CUstream_st> stream;
  std::uint64_t count = 0;
  std::shared_ptr<Clock::time_point> time;
  int gpu = emulator::current_gpu();

  void reach() const {
    if (stream) stream->run_until(count);
  }
};

namespace hyperball::emulator {
namespace {

std::vector<std::shared_ptr<CUstream_st>> live_streams;

void require_current(cudaStream_t stream) {
  if (stream == nullptr) fail("the default stream was used");
  if (stream->gpu != current_gpu()) fail("a stream was used while another device is current");
}

}  // namespace

cudaError_t enqueue(cudaStream_t stream, std::function<void()> work) {
  const Call call;
  if (call.fails()) return cudaErrorUnknown;
  require_current(stream);
  stream->waiting.push_back(std::move(work));
  return cudaSuccess;
}

void finish_all_streams() {
  for (const auto& stream : live_streams) stream->run_until(stream->given());
}

cudaError_t launch(const cudaLaunchConfig_t& config, void (*kernel)(), std::size_t parameter_bytes,
                   std::function<void()> thread) {
  const std::lock_guard guard(state().lock);
  const dim3 grid = config.gridDim;
  const dim3 block = config.blockDim;
  if (grid.y != 1 || grid.z != 1 || block.y != 1 || block.z != 1) fail("only one dimension is emulated");
  if (grid.x == 0 || grid.x > 0x7fffffffU || block.x == 0 || block.x > 1024) {
    return refuse(cudaErrorInvalidConfiguration);
  }
  if (config.dynamicSmemBytes > most_shared_bytes || parameter_bytes > 4096)
    return refuse(cudaErrorInvalidValue);
  ++state().usage.at(current_gpu()).launches;
  state().grids[kernel].insert(grid.x);
  return enqueue(config.stream, [config, thread = std::move(thread), flawed = strikes(Flaw::loads)] {
    loads_fail = flawed;
    loaded_bytes = 0;
    run_grid(config, thread);
    std::uint64_t& most = state().usage.at(config.stream->gpu).most_loaded_bytes;
    most = std::max<std::uint64_t>(most, loaded_bytes);
  });
}

}  // namespace hyperball::emulator

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const std::lock_guard guard(emulator::state().lock);
  const bool upload = kind == cudaMemcpyHostToDevice;
  const int gpu = emulator::current_gpu();
  if (!emulator::on_device(upload ? to : from, bytes, gpu) || emulator::on_device(upload ? from : to, 1, gpu)) {
    return emulator::refuse(cudaErrorInvalidValue);
  }
  emulator::state().usage.at(gpu).copied_bytes += bytes;
  return emulator::enqueue(stream, [=, flawed = !upload && emulator::strikes(emulator::Flaw::downloads)] {
    std::memcpy(to, from, bytes);
    if (flawed) *static_cast<unsigned char*>(to) ^= 1U;
  });
}

cudaError_t cudaMemsetAsync(void* device, int value, std::size_t bytes, cudaStream_t stream) {
  const std::lock_guard guard(emulator::state().lock);
  if (!emulator::on_device(device, bytes, emulator::current_gpu()))
    return emulator::refuse(cudaErrorInvalidValue);
  ++emulator::state().usage.at(emulator::current_gpu()).clears;
  return emulator::enqueue(stream, [=] { std::memset(device, value, bytes); });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  const emulator::Call call;
  if (call.fails()) return cudaErrorUnknown;
  *stream = emulator::live_streams.emplace_back(std::make_shared<CUstream_st>()).get();
  return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const std::lock_guard guard(emulator::state().lock);
  stream->run_until(stream->given());
  std::erase(emulator::live_streams, stream->shared_from_this());
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  const emulator::Call call;
  ++emulator::state().usage.at(stream->gpu).waits;
  // A failure is reported once the work has stopped.
  stream->run_until(stream->given());
  return call.fails() ? cudaErrorUnknown : cudaSuccess;
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned /*flags*/) {
  return emulator::enqueue(stream, [as_recorded = *event] { as_recorded.reach(); });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
  const emulator::Call call;
  if (call.fails()) return cudaErrorUnknown;
  *event = new CUevent_st;
  return cudaSuccess;
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  delete event;
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  const std::lock_guard guard(emulator::state().lock);
  if (event->gpu != stream->gpu) emulator::fail("an event was recorded on another device than its own");
  const auto time = std::make_shared<CUevent_st::Clock::time_point>();
  const cudaError_t status = emulator::enqueue(stream, [time] { *time = CUevent_st::Clock::now(); });
  if (status == cudaSuccess) *event = {stream->shared_from_this(), stream->given(), time, stream->gpu};
  return status;
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  const emulator::Call call;
  if (event->stream) ++emulator::state().usage.at(event->stream->gpu).waits;
  event->reach();
  return call.fails() ? cudaErrorUnknown : cudaSuccess;
}

cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start, cudaEvent_t end) {
  for (const CUevent_st* event : {start, end}) {
    if (!event->stream || event->stream->done < event->count) return emulator::refuse(cudaErrorInvalidValue);
  }
  *milliseconds = std::chrono::duration<float, std::milli>(*end->time - *start->time).count();
  return cudaSuccess;
}
