// Times a dense round on the first GPU, by counter, row size and degree shape, beside a bare gather.
//
//   cuda_kernels [SCALE]     graphs of 2^SCALE nodes; 22 by default
//
// The gather fetches the same rows in the same order and does nothing else, so it is what the memory allows.
// The round is the second of a run, timed whole: unions, estimates, scores, its closing and the wait for its
// totals. Bytes are those that unions read. Each case is first checked against the CPU on a smaller graph.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <vector>

#include "host/backend/crosscheck.hpp"
#include "host/base/gpus.hpp"
#include "host/graph/graph_data.hpp"
#include "hyperball/error.hpp"
#include "hyperball/generate.hpp"
#include "kernels/balls/ball_setup.hpp"
#include "kernels/cuda/balls/ball_growth.hpp"
#include "kernels/cuda/products/multiply.hpp"
#include "kernels/cuda/runtime/warp.cuh"

namespace hyperball::cuda {
namespace {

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

/// The median of several timings, each after `prepare` and with other data in the cache.
double median_seconds(const Stream& stream, const std::function<void()>& prepare,
                      const std::function<void()>& work) {
  int cache_bytes = 0;
  check(cudaDeviceGetAttribute(&cache_bytes, cudaDevAttrL2CacheSize, stream.gpu()), "describe itself");
  const DeviceArray<char> flush(std::size_t{4} * cache_bytes);
  const Event start(cudaEventDefault);
  const Event end(cudaEventDefault);
  std::vector<float> milliseconds(5);
  for (float& elapsed : milliseconds) {
    prepare();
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

double gathers_per_second(const Stream& stream, const Lists& predecessors, IndexedSet senders,
                          std::uint32_t row_bytes) {
  std::vector<Node> indices(predecessors.arcs());
  for (std::size_t arc = 0; arc < indices.size(); ++arc)
    indices[arc] = static_cast<Node>(senders.index(predecessors.csr().targets[arc]));
  const DeviceArray<Node> on_device = stream.copy_of(indices.data(), indices.size());
  const auto shift = static_cast<unsigned>(std::countr_zero(row_bytes / sizeof(uint4)));
  const DeviceArray<uint4> rows(senders.size << shift);
  const DeviceArray<unsigned> sink(1);
  const auto work = [&] {
    stream.launch(gather, indices.size() << shift, 0, rows.data(), on_device.data(), indices.size(), shift,
                  sink.data());
  };
  const auto clear = [&] { stream.zero(rows); };
  return static_cast<double>(indices.size()) / median_seconds(stream, clear, work);
}

double unions_per_second(const Stream& stream, std::uint64_t bytes, const GraphData& graph, const Roles& roles,
                         const BallTrial& trial) {
  const BallSetup setup(graph.in, graph.out, roles, trial.counter,
                        trial.row_bytes * traits(trial.counter).registers_per_byte);
  const ScoreColumns scores(graph.in.nodes(), 1, false);
  const auto balls = make_ball_backend(setup.problem(scores.view()), stream.gpu(), bytes);
  std::uint64_t unions = 0;
  const auto prepare = [&] {
    balls->start({});
    balls->round({1, {1}});
  };
  const double seconds = median_seconds(stream, prepare, [&] { unions = balls->round({2, {0.5}}).unions; });
  return static_cast<double>(unions) / seconds;
}

Graph uniform_graph(unsigned scale) {
  const std::uint64_t nodes = std::uint64_t{1} << scale;
  std::vector<Node> sources(16 * nodes);
  std::vector<Node> targets(16 * nodes);
  for (std::uint64_t arc = 0; arc < sources.size(); ++arc) {
    sources[arc] = static_cast<Node>(draw(0, arc) % nodes);
    targets[arc] = static_cast<Node>(arc / 16);
  }
  return Graph::from_arcs(nodes, sources, targets);
}

/// The least bytes are an arc's column, and a node's offset and its entries of both vectors.
void time_products(const GpuInfo& gpu, const char* shape, const Graph& graph) {
  const MatrixRows rows{graph.data().in, false, 0, graph.nodes()};
  if (resident_bytes({&rows, 1}, 2) > gpu.free_bytes / 2) return;
  const Stream stream(gpu.index);
  const auto vectors = make_device_vectors({&rows, 1}, 2, gpu.index);
  if (const std::string difference = compare_products(rows, *vectors); !difference.empty())
    throw Error("the product differs from the CPU's: " + difference);
  const auto x = vectors->take();
  const auto y = vectors->take();
  const auto print = [&](const char* name, double items, double bytes, bool multiply) {
    const double seconds = median_seconds(
        stream, [] {},
        [&] {
          if (multiply) vectors->multiply(0, x.get(), y.get());
          vectors->run(steps::Dot{{}, x.get(), y.get()});
        });
    std::printf("%-10s %-22s %10.3g %10.3g %7.0f%%\n", shape, name, items / seconds, bytes / seconds,
                100 * bytes / seconds / gpu.peak_bytes_per_second);
  };
  const double nodes = to_double(graph.nodes());
  const double arcs = to_double(rows.lists.arcs());
  print("inner product", nodes, 16 * nodes, false);
  print("the same after A x", arcs, sizeof(Node) * arcs + (24 + 16) * nodes, true);
}

void time_shape(const GpuInfo& gpu, const char* shape, const Graph& small, const Graph& graph) {
  const Stream stream(gpu.index);
  const Roles roles(graph.data().in, graph.data().out);
  const RowLayout layout = roles.layout();
  const double peak = gpu.peak_bytes_per_second;
  for (const std::uint32_t row_bytes : {16, 64, 128, 256, 1024}) {
    if (2 * resident_ball_bytes(
                {graph.nodes(), graph.data().in.arcs(), layout.senders.size, layout.sinks.size, row_bytes, 2}) >
        gpu.free_bytes)
      continue;
    const double gathers = gathers_per_second(stream, graph.data().in, layout.senders, row_bytes);
    for (const CounterTraits& counter : all_counters) {
      if (counter.batched) continue;
      const BallTrial trial{.counter = counter.type, .row_bytes = row_bytes, .most_rounds = 3};
      const std::string difference = compare_balls(
          small.data().in, small.data().out, trial,
          [&](const BallProblem& problem) { return make_ball_backend(problem, gpu.index, gpu.free_bytes); });
      if (!difference.empty()) throw Error(trial.name() + " differs from the CPU in " + difference);
      const double unions = unions_per_second(stream, gpu.free_bytes, graph.data(), roles, trial);
      std::printf("%-10s %-22s %10.3g %10.3g %7.0f%% %10.3g %9.0f%%\n", shape, trial.name().c_str(), unions,
                  unions * row_bytes, 100 * unions * row_bytes / peak, gathers, 100 * unions / gathers);
    }
  }
  time_products(gpu, shape, graph);
}

void run(unsigned scale) {
  Context context;
  context.device = Device::cuda;
  const GpuInfo gpu = allowed_gpus(context).front();
  std::printf("%s, %.3g bytes/s at peak\n%-10s %-22s %10s %10s %8s %10s %10s\n", gpu.name.c_str(),
              gpu.peak_bytes_per_second, "graph", "kernel", "items/s", "bytes/s", "of peak", "gathers/s",
              "of gather");
  const unsigned small = std::min(scale, 14U);
  time_shape(gpu, "uniform", uniform_graph(small), uniform_graph(scale));
  time_shape(gpu, "kronecker", generate(Kronecker{small}), generate(Kronecker{scale}));
  time_shape(gpu, "grid", generate(Grid{1U << (small / 2)}), generate(Grid{1U << (scale / 2)}));
}

}  // namespace
}  // namespace hyperball::cuda

int main(int count, char** arguments) {
  const long scale = count > 1 ? std::strtol(arguments[1], nullptr, 10) : 22;
  if (scale < 4 || scale > 30) {
    std::fputs("usage: cuda_kernels [SCALE], with SCALE from 4 to 30\n", stderr);
    return 2;
  }
  try {
    hyperball::cuda::run(static_cast<unsigned>(scale));
  } catch (const hyperball::Error& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
