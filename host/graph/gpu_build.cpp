#include "host/graph/gpu_build.hpp"

#include <algorithm>

#include "host/base/gpus.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "kernels/cuda/graphs/build_lists.hpp"

namespace hyperball {
namespace {

struct BuildSize {
  Node nodes;
  std::uint64_t arcs;  ///< An edge counts as two.
  bool weighted;

  [[nodiscard]] std::uint64_t list_bytes() const {
    return (std::uint64_t{nodes} + 1) * sizeof(std::uint64_t) +
           arcs * (sizeof(Node) + (weighted ? sizeof(double) : 0));
  }
};

/// Returns what `work(gpu)` does, or false if no GPU is wanted, has room, or works.
template <class Work>
bool try_on_gpu(BuildSize size, std::uint64_t host_bytes, GraphData& graph, const Context& context, Work work) {
  if (context.device != Device::cuda && size.arcs < fewest_gpu_arcs) return false;
  const std::uint64_t bytes = cuda::building_bytes(size.nodes, size.arcs, size.weighted);
  host_bytes += cuda::building_host_bytes;
  const std::vector<GpuInfo> gpus = beside_host(gpus_if_any(context, {1, bytes}), host_bytes);
  if (gpus.empty()) return false;
  const auto decline = [&](const std::string& cause) {
    if (context.device == Device::cuda) context.machine_notice(cause + "; building the lists on the CPU");
    return false;
  };
  if (!cuda::fits_sort_keys(size.nodes)) return decline("a GPU sorts the arcs of up to 2^32 - 2 nodes");
  if (host_bytes > memory_budget(context))
    return decline(
        fmt::format("building the lists on a GPU needs {} of memory on the host", byte_size(host_bytes)));
  const auto gpu = std::ranges::find_if(gpus, [&](const GpuInfo& one) { return one.free_bytes >= bytes; });
  try {
    if (gpu != gpus.end()) {
      const Phase phase("build_on_gpu", context);
      return work(gpu->index) || decline("an arc has too many weighted copies for a GPU, or too much weight");
    }
  } catch (const cuda::OutOfGpuMemory&) {  // NOLINT(bugprone-empty-catch): as if it had said so beforehand
  } catch (const cuda::GpuFault& fault) {
    give_up_on_gpus(fault, context);
    graph.gpu_has_failed = true;
    return false;
  }
  return decline(fmt::format("no GPU has {} free for sorting the arcs", byte_size(bytes)));
}

}  // namespace

bool build_on_gpu(Node nodes, const ArcList& arcs, GraphData& graph, const Context& context) {
  const BuildSize size{nodes, arcs.size() * (graph.directed ? 1 : 2), arcs.weighted()};
  // The arcs are kept to the end, in case the CPU must take over.
  const std::uint64_t held = arcs.size() * (2 * sizeof(Node) + (arcs.weighted() ? sizeof(double) : 0));
  return try_on_gpu(size, held + (graph.directed ? 2 : 1) * size.list_bytes(), graph, context, [&](int gpu) {
    std::vector<cuda::ArcRun> runs;
    arcs.scan([&](const ArcChunk& chunk) {
      runs.push_back({chunk.sources.data(), chunk.targets.data(), chunk.weights.data(), chunk.size});
    });
    const auto built = cuda::build_lists(nodes, runs, {graph.directed, arcs.weighted(), arcs.lengths}, gpu);
    if (!built) return false;
    graph.out = built->out;
    graph.in = built->in;
    graph.self_loops = built->self_loops;
    graph.repeated_arcs = built->repeated_arcs;
    for (std::size_t i = 0; i < built->loops.size(); ++i)
      graph.loops.push_back({built->loops[i], arcs.weighted() ? built->loop_weights[i] : 1});
    return true;
  });
}

bool transpose_on_gpu(GraphData& graph, const Context& context) {
  const BuildSize size{graph.out.nodes(), graph.out.arcs(), graph.out.weighted()};
  return try_on_gpu(size, 2 * size.list_bytes(), graph, context, [&](int gpu) {
    graph.in = cuda::transpose_lists(graph.out, gpu);
    return true;
  });
}

}  // namespace hyperball
