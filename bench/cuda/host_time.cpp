// The host's processor time between the parsed arcs and the first round on a GPU: host_time GRAPH
//
// It runs on the emulator and leaves out the time within that, which stands for the device and its driver. The
// linker sends the calls that do the emulator's work through the wrappers below, and OpenMP's regions too.
// Run it with OMP_WAIT_POLICY=passive, or idle threads count.
#include <cuda_runtime.h>
#include <fmt/core.h>
#include <omp.h>

#include <atomic>
#include <cstdlib>
#include <ctime>
#include <string_view>

#include "hyperball/centrality.hpp"
#include "hyperball/files.hpp"
#include "kernels/common/buffer.hpp"
#include "tests/emulator/emulator.hpp"

namespace {

std::atomic<double> emulated_seconds = 0;
std::atomic<double> parallel_seconds = 0;
double first_seconds = 0;
double arcs = 0;

double processor_seconds(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

struct Counted {
  ~Counted() { total += processor_seconds(CLOCK_THREAD_CPUTIME_ID) - start; }

  std::atomic<double>& total;
  double start = processor_seconds(CLOCK_THREAD_CPUTIME_ID);
};

/// A virtual machine gives up pages that stay free for seconds, and they then cost many times as much to touch.
/// An emulated kernel takes that long and a real one does not, so the free pages are used again after it.
void warm_free_pages() {
  hyperball::Buffer<char> pages(std::size_t{2} << 30U);
  for (std::size_t at = 0; at < pages.size(); at += 4096) pages[at] = 1;
}

template <class Call>
cudaError_t uncounted(Call call) {
  const Counted counted{emulated_seconds};
  const cudaError_t status = call();
  if (processor_seconds(CLOCK_THREAD_CPUTIME_ID) - counted.start > 0.5) warm_free_pages();
  return status;
}

}  // namespace

// `symbol` is the function's mangled name.
#define WRAP(symbol, parameters, arguments)                      \
  extern "C" cudaError_t __real_##symbol parameters;             \
  extern "C" cudaError_t __wrap_##symbol parameters {            \
    return uncounted([&] { return __real_##symbol arguments; }); \
  }
WRAP(_Z10cudaMallocPPvm, (void** memory, std::size_t bytes), (memory, bytes))
WRAP(_Z14cudaMallocHostPPvm, (void** memory, std::size_t bytes), (memory, bytes))
WRAP(_Z8cudaFreePv, (void* memory), (memory))
WRAP(_Z12cudaFreeHostPv, (void* memory), (memory))
WRAP(_Z17cudaStreamDestroyP11CUstream_st, (cudaStream_t stream), (stream))
WRAP(_Z21cudaStreamSynchronizeP11CUstream_st, (cudaStream_t stream), (stream))
WRAP(_Z20cudaEventSynchronizeP10CUevent_st, (cudaEvent_t event), (event))

extern "C" void __real_GOMP_parallel(void (*body)(void*), void* data, unsigned threads, unsigned flags);
extern "C" void __wrap_GOMP_parallel(void (*body)(void*), void* data, unsigned threads, unsigned flags) {
  std::pair region(body, data);
  const auto counted_body = [](void* given) {
    std::atomic<double> alone = 0;
    const Counted counted{omp_get_num_threads() > 1 ? parallel_seconds : alone};
    const auto [work, argument] = *static_cast<decltype(region)*>(given);
    work(argument);
  };
  __real_GOMP_parallel(counted_body, &region, threads, flags);
}

extern "C" int __real__Z14nvtxRangePushAPKc(const char* name);
extern "C" int __wrap__Z14nvtxRangePushAPKc(const char* name) {
  const double host = processor_seconds(CLOCK_PROCESS_CPUTIME_ID) - first_seconds - emulated_seconds;
  const double serial = host - parallel_seconds;
  if (first_seconds > 0) fmt::print("{:.3f} s, {:.3f} s of it serial, before {}\n", host, serial, name);
  if (std::string_view(name) != "round 1") return __real__Z14nvtxRangePushAPKc(name);
  fmt::print("host {:.3f} s, {:.2f} ns an arc; serial {:.3f} s, {:.2f} ns an arc\n", host, 1e9 * host / arcs,
             serial, 1e9 * serial / arcs);
  std::fflush(stdout);
  std::_Exit(0);
}

int main(int count, char** arguments) {
  if (count != 2) {
    fmt::print(stderr, "usage: host_time GRAPH\n");
    return 2;
  }
  hyperball::emulator::reset({.memory_bytes = std::uint64_t{16} << 30U});
  hyperball::Context context;
  context.device = hyperball::Device::cuda;
  context.on_progress = [](const hyperball::Progress& progress) {
    if (progress.phase != "sorting arcs") return;
    warm_free_pages();
    first_seconds = processor_seconds(CLOCK_PROCESS_CPUTIME_ID);
    emulated_seconds = parallel_seconds = 0;
  };
  const hyperball::Graph graph = hyperball::load_graph({arguments[1]}, {}, context);
  arcs = static_cast<double>(graph.arcs());
  hyperball::CentralityOptions options;
  options.balls.counter = hyperball::CounterType::strata;
  hyperball::centrality(graph, options, context);
  return 1;
}
