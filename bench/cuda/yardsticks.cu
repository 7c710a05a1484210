#include "bench/cuda/yardsticks.hpp"

#include <algorithm>
#include <bit>
#include <vector>

#include "kernels/common/random.hpp"
#include "kernels/cuda/runtime/warp.cuh"

namespace hyperball::cuda {
namespace {

/// Memory may move zeros faster than other data, and takes less power for them.
__global__ void __launch_bounds__(block_threads) randomise(uint4* vectors, std::uint64_t count) {
  for (std::uint64_t at = thread_id(); at < count; at += grid_threads()) {
    const std::uint64_t a = draw(0, at);
    const std::uint64_t b = draw(1, at);
    vectors[at] = {static_cast<unsigned>(a), static_cast<unsigned>(a >> 32U), static_cast<unsigned>(b),
                   static_cast<unsigned>(b >> 32U)};
  }
}

__global__ void __launch_bounds__(block_threads)
    copy_vectors(const uint4* __restrict from, uint4* __restrict to, std::uint64_t count) {
#pragma unroll 4
  for (std::uint64_t at = thread_id(); at < count; at += grid_threads()) to[at] = from[at];
}

/// `shift` is log2 of the vectors in a row.
__global__ void __launch_bounds__(block_threads)
    gather(const uint4* rows, const Node* indices, std::uint64_t arcs, unsigned shift, unsigned* sink) {
  constexpr unsigned in_flight = 4;
  unsigned folded = 0;
  for (std::uint64_t first = thread_id(); first < arcs << shift; first += in_flight * grid_threads()) {
    uint4 loaded[in_flight] = {};
#pragma unroll
    for (unsigned i = 0; i < in_flight; ++i) {
      const std::uint64_t at = first + i * grid_threads();
      if (at < arcs << shift)
        loaded[i] = __ldg(rows + (std::uint64_t{indices[at >> shift]} << shift) + (at & ((1U << shift) - 1)));
    }
#pragma unroll
    for (const uint4& vector : loaded) folded ^= vector.x ^ vector.y ^ vector.z ^ vector.w;
  }
  if (folded == 1) *sink = folded;
}

DeviceArray<uint4> random_vectors(const Stream& stream, std::uint64_t count) {
  DeviceArray<uint4> vectors(count);
  stream.launch(randomise, count, 0, vectors.data(), count);
  return vectors;
}

}  // namespace

double median_seconds(const Stream& stream, const std::function<void()>& work) {
  int cache_bytes = 0;
  check(cudaDeviceGetAttribute(&cache_bytes, cudaDevAttrL2CacheSize, stream.gpu()), "describe itself");
  const DeviceArray<char> flush(std::size_t{4} * cache_bytes);
  const Event start(cudaEventDefault);
  const Event end(cudaEventDefault);
  std::vector<float> milliseconds(5);
  for (float& elapsed : milliseconds) {
    stream.zero(flush);
    start.record(stream);
    start.wait_on_host();
    work();
    end.record(stream);
    end.wait_on_host();
    check(cudaEventElapsedTime(&elapsed, start.get(), end.get()), "time a kernel");
  }
  std::sort(milliseconds.begin(), milliseconds.end());
  return milliseconds[milliseconds.size() / 2] / 1e3;
}

double copied_bytes_per_second(const Stream& stream, std::uint64_t bytes) {
  const DeviceArray<uint4> from = random_vectors(stream, bytes / sizeof(uint4));
  const DeviceArray<uint4> to(from.size());
  const auto work = [&] { stream.launch(copy_vectors, to.size(), 0, from.data(), to.data(), to.size()); };
  return 2 * to_double(bytes) / median_seconds(stream, work);
}

double gathers_per_second(const Stream& stream, const Lists& predecessors, IndexedSet senders,
                          std::uint32_t row_bytes) {
  std::vector<Node> indices(predecessors.arcs());
  for (std::size_t arc = 0; arc < indices.size(); ++arc)
    indices[arc] = static_cast<Node>(senders.index(predecessors.csr().targets[arc]));
  const DeviceArray<Node> on_device = stream.copy_of(indices.data(), indices.size());
  const auto shift = static_cast<unsigned>(std::countr_zero(row_bytes / sizeof(uint4)));
  const DeviceArray<uint4> rows = random_vectors(stream, senders.size << shift);
  const DeviceArray<unsigned> sink(1);
  const auto work = [&] {
    const std::uint64_t turns = stream.turns(indices.size() * (row_bytes + sector_bytes));
    for (std::uint64_t first = 0, part = divide_up(indices.size(), turns); first < indices.size();
         first += part) {
      const std::uint64_t arcs = smaller<std::uint64_t>(part, indices.size() - first);
      stream.launch(gather, arcs << shift, 0, rows.data(), on_device.data() + first, arcs, shift, sink.data());
    }
  };
  return to_double(indices.size()) / median_seconds(stream, work);
}

}  // namespace hyperball::cuda
