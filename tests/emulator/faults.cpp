// Makes the mistake that its argument names, and says what came of it. faults.cmake lists what must come.
#include <cstdio>
#include <string_view>

#include "hyperball/error.hpp"
#include "kernels/cuda/products/multiply.hpp"
#include "kernels/cuda/runtime/library.hpp"
#include "tests/cuda/gpu.hpp"
#include "tests/emulator/emulator.hpp"
#include "tests/emulator/libraries.hpp"

std::string_view planted_fault;

namespace hyperball::cuda {

extern __shared__ uint4 shared_memory[];

namespace {

constexpr std::uint64_t answer = 42;

__global__ void write_answer(std::uint64_t* word) { *word = answer; }

__global__ void misbehave() {
  if (planted_fault == "barrier-in-a-branch" && threadIdx.x < 100) __syncthreads();
  if (planted_fault == "shuffle-outside-mask" && threadIdx.x < 16) __shfl_sync(0xffffU, 1, 16);
  if (planted_fault == "beyond-shared-memory") shared_memory[threadIdx.x + 1] = uint4{};
}

/// Writes a word on one stream and fetches it on another.
std::uint64_t fetch_answer() {
  const Stream writer(0);
  const Stream reader(0);
  const Event written;
  const DeviceArray<std::uint64_t> word(1);
  const PinnedArray<std::uint64_t> copy(1);
  std::uint64_t on_host = 0;
  if (planted_fault == "wrong-device") use_gpu(1);
  if (planted_fault != "memory-not-set") {
    writer.launch(write_answer, 1, 0, planted_fault == "kernel-reads-host" ? &on_host : word.data());
  }
  written.record(writer);
  if (planted_fault != "event-not-awaited") written.wait_on(reader);
  reader.download(copy.data(), word.data(), 1);
  if (planted_fault != "stream-not-finished") reader.finish();
  return planted_fault == "host-reads-device" ? *word.data() : *copy.data();
}

void launch_misbehaving() {
  const Stream stream(0);
  const cudaLaunchConfig_t config{
      1, planted_fault == "block-too-large" ? 1025 : block_threads,
      planted_fault == "too-much-shared-memory" ? 49153 : block_threads * sizeof(uint4), stream.get()};
  check(cudaLaunchKernelEx(&config, misbehave), "launch a kernel");
  stream.finish();
}

/// Adds up two words.
std::uint64_t add_with_library() {
  const Stream stream(0);
  std::uint64_t words[] = {answer, 1};
  const DeviceArray<std::uint64_t> array = stream.copy_of(words, 2);
  std::size_t bytes = emulator::storage_for(2) - (planted_fault == "storage-too-small" ? 1 : 0);
  const DeviceArray<char> storage(bytes);
  std::uint64_t* values = planted_fault == "library-reads-host" ? words : array.data();
  if (planted_fault == "count-past-the-array")
    Library(stream, 2).exclusive_sum(values, (std::uint64_t{1} << 32U) + 2);
  check(cub::DeviceScan::ExclusiveSum(planted_fault == "size-query-only" ? nullptr : storage.data(), bytes,
                                      values, values, std::uint64_t{2}, stream.get()),
        "add up");
  const Stream other(0);
  (planted_fault == "library-on-another-stream" ? other : stream).fetch(words, array.data(), 2);
  return words[1];
}

std::string outcome() {
  emulator::reset({.gpus = 2});
  if (fetch_answer() != answer || add_with_library() != answer) return "read garbage";
  launch_misbehaving();
  const Graph graph = trial_graph(1200, 0);
  const MatrixRows rows{graph.data().in, true, 0, graph.nodes()};
  const auto vectors = [&] { return make_device_vectors({&rows, 1}, trial_vectors, 0); };
  const std::function<std::string()> trials[] = {
      [&] {
        return test::compare_on_gpu(
            graph, {.counter = CounterType::strata, .row_bytes = 32, .resume_after = 2, .ahead = true},
            {.ceiling_degree = 0});
      },
      [&] {
        return test::compare_on_gpu(graph, {CounterType::exact, 256});
      },
      [&] {
        return test::compare_on_gpu(
            graph, {.counter = CounterType::exact, .row_bytes = 16, .heaviest = 9, .arrivals = true},
            test::all_streamed);
      },
      [&] { return compare_builds(100, 1500, {.weighted = true}, 0, {}); },
      [&] { return compare_searches(graph.data().in, graph.data().out, 0, test::on_gpu()); },
      [&] {
        const Graph small = trial_graph(60, 0);
        return compare_paths(small.data().in, small.data().out, {.credit = Credit::scaled, .trips = true}, 0);
      },
      [&] { return compare_products(rows, *vectors()); },
      [&] { return compare_steps(graph.nodes(), *vectors()); }};
  for (const auto& trial : trials) {
    if (const std::string difference = trial(); !difference.empty())
      return "differs from the CPU in " + difference;
  }
  return "agrees with the CPU";
}

}  // namespace
}  // namespace hyperball::cuda

int main(int count, char** arguments) {
  planted_fault = count > 1 ? arguments[1] : "";
  try {
    std::puts(hyperball::cuda::outcome().c_str());
  } catch (const hyperball::Error& error) {
    std::puts(error.what());
  }
}
