#include "host/paths/length_graph.hpp"

#include <atomic>
#include <numeric>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/paths/nearby_order.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {

LengthGraph::LengthGraph(const BallGraph& graph, bool lengths, double further_bytes, const Context& context) {
  const Lists& out = graph.successors;
  const Lists& in = graph.predecessors;
  const bool directed = graph.directed();
  const double ordering = 100 * to_double(out.nodes()) + 32 * to_double(out.arcs());
  const double held = 2 * sizeof(Node) * to_double(out.nodes()) + (directed ? 2 : 1) * cpu::Network::bytes(out);
  require_memory(to_double(graph.bytes) + std::max(ordering, held + further_bytes), "searching this graph",
                 context);
  context.progress({"ordering the nodes", 0, {}, {}, {}});
  order = nearby_order(out, in, lengths);
  place.resize(order.size());
  for (Node i = 0; i < nodes(); ++i) place[order[i]] = i;
  successors_.emplace(out, lengths, order, place);
  if (directed) predecessors_.emplace(in, lengths, order, place);
}

void each_search(std::size_t count, std::string_view phase, const Context& context,
                 const std::function<void(std::size_t, std::size_t)>& body) {
  std::atomic<std::size_t> done{0};
  const std::size_t grain = std::clamp<std::size_t>(count / thread_count() / 128, 1, 256);
  parallel_ranges(count, grain, [&](std::size_t first, std::size_t last, std::size_t thread) {
    for (std::size_t i = first; i < last; ++i) {
      if (thread == 0 && (i - first) % 16 == 0)
        context.progress(
            {phase, 0, {}, to_double(done + i - first) / to_double(count), counted(count, "source")});
      body(i, thread);
    }
    done += last - first;
  });
}

std::vector<cpu::Dijkstra> search_rooms(Node nodes, std::size_t count) {
  std::vector<cpu::Dijkstra> rooms;
  rooms.reserve(count);
  while (rooms.size() < count) rooms.emplace_back(nodes);
  return rooms;
}

std::vector<Node> stratified_sources(const LengthGraph& graph, std::span<const std::uint64_t> weights,
                                     std::size_t count, std::uint64_t seed, std::uint64_t run) {
  const std::uint64_t total =
      weights.empty() ? graph.nodes() : std::accumulate(weights.begin(), weights.end(), std::uint64_t{0});
  std::vector<Node> sources;
  const std::uint64_t key = draw(mix(seed), run);
  Node next = 0;
  for (std::uint64_t passed = 0; total > 0 && sources.size() < count;) {
    const double share =
        (to_double(sources.size()) + to_double(draw(key, sources.size()) >> 11U) * 0x1p-53) / to_double(count);
    const auto point = std::min(total - 1, static_cast<std::uint64_t>(share * to_double(total)));
    for (; passed <= point; ++next) passed += weights.empty() ? 1 : weights[graph.order[next]];
    sources.push_back(next - 1);
  }
  return sources;
}

}  // namespace hyperball
