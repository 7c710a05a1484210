#include "host/paths/length_graph.hpp"

#include <atomic>

#include "host/base/machine.hpp"
#include "host/base/pacer.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/paths/nearby_order.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {

static double laid_out_bytes(const BallGraph& graph) {
  return to_double(graph.bytes) + 2 * sizeof(Node) * to_double(graph.successors.nodes()) +
         (graph.directed() ? 2 : 1) * cpu::Network::bytes(graph.successors);
}

double LengthGraph::bytes(const BallGraph& graph, double further) {
  const double ordering = 100 * to_double(graph.successors.nodes()) + 32 * to_double(graph.successors.arcs());
  return std::max(to_double(graph.bytes) + ordering, laid_out_bytes(graph) + further);
}

LengthGraph::LengthGraph(const BallGraph& graph, bool lengths, double further, const Context& context)
    : by_length(lengths), held_bytes(laid_out_bytes(graph)), further_bytes(further) {
  const Lists& out = graph.successors;
  const Lists& in = graph.predecessors;
  require_memory(bytes(graph, further), "searching this graph", context);
  const Phase phase("nearby_order", context);
  context.progress({"ordering the nodes", 0, {}, {}, {}});
  order = nearby_order(out, in, lengths);
  place.resize(order.size());
  for (Node i = 0; i < nodes(); ++i) place[order[i]] = i;
  successors_.emplace(out, lengths, order, place, graph.zones);
  if (graph.directed()) predecessors_.emplace(in, lengths, order, place, graph.zones);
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
