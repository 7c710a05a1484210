#include "host/paths/length_graph.hpp"

#include <atomic>

#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/paths/nearby_order.hpp"
#include "host/paths/pacer.hpp"
#include "kernels/common/parallel.hpp"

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
  successors_.emplace(out, lengths, order, place, graph.zones);
  if (directed) predecessors_.emplace(in, lengths, order, place, graph.zones);
}

void each_search(std::size_t count, std::string_view phase, const Context& context,
                 const std::function<void(std::size_t, std::size_t)>& body) {
  const Phase searching("searches", context);
  std::atomic<std::size_t> done{0};
  Pacer pacer;
  const std::size_t grain = std::clamp<std::size_t>(count / thread_count() / 128, 1, 256);
  parallel_ranges(count, grain, [&](std::size_t first, std::size_t last, std::size_t thread) {
    for (std::size_t i = first; i < last; ++i) {
      const auto report = [&] {
        context.progress(
            {phase, 0, {}, to_double(done + i - first) / to_double(count), counted(count, "source")});
      };
      if (!pacer.goes_on(thread, report)) return;
      body(i, thread);
    }
    done += last - first;
  });
}

std::vector<cpu::Dijkstra> make_dijkstras(Node nodes, std::size_t count) {
  std::vector<cpu::Dijkstra> dijkstras;
  dijkstras.reserve(count);
  while (dijkstras.size() < count) dijkstras.emplace_back(nodes);
  return dijkstras;
}

}  // namespace hyperball
