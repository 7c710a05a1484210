#include "host/spectral/cycles.hpp"

#include <algorithm>

#include "host/graph/breadth_first.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball::spectral {

/// Lets a search go on, and now and then reports that it does.
static bool reports(const Job& job, std::size_t step) {
  if (step % (1U << 18U) == 1) job.context.progress({"components", 0, {}, {}, {}});
  return true;
}

// Nodes that no arc enters are peeled off until none is left, or until what is left is fed by a cycle.
bool has_cycle(const Job& job) {
  const auto live = [&](const Loop& loop) { return job.weight(loop) > 0; };
  if (std::ranges::any_of(job.loops(), live)) return true;
  if (!job.graph.directed) return job.largest_weight > 0;

  const Node nodes = job.graph.in.nodes();
  Buffer<Node> entering(nodes);
  ListScratch scratch;
  for (Node v = 0; v < nodes; ++v) {
    if (job.options.weighted) {
      for_live_arcs(job.graph.in, job.options.weighted, v, scratch, [&](Node, double) { ++entering[v]; });
    } else {
      entering[v] = static_cast<Node>(job.graph.in.degree(v));
    }
  }
  std::size_t steps = 0;
  BreadthFirst peeled(nodes, job.options.weighted);
  const auto peels = [&](Node v, Node before, Node) {
    return (v == before ? entering[v] : --entering[v]) == 0;
  };
  for (Node v = 0; v < nodes; ++v) {
    if (entering[v] == 0)
      peeled.search(job.graph.out, v, peels, [&](std::size_t, Node) { return reports(job, ++steps); });
  }
  return peeled.found().size() < nodes;
}

std::vector<bool> component_of(const Job& job, Node node) {
  BreadthFirst searches[] = {BreadthFirst(job.graph.in.nodes(), job.options.weighted),
                             BreadthFirst(job.graph.in.nodes(), job.options.weighted)};
  parallel_tasks(2, [&](std::size_t task, std::size_t thread) {
    std::size_t steps = 0;
    searches[task].search(task == 0 ? job.graph.out : job.graph.in, node, every_node,
                          [&](std::size_t, Node) { return thread != 0 || reports(job, ++steps); });
  });
  std::vector<bool> members(job.nodes());
  for (Node v = 0; v < job.nodes(); ++v) members[v] = searches[0].has_found(v) && searches[1].has_found(v);
  return members;
}

}  // namespace hyperball::spectral
