#include "host/analysis/distance_measures.hpp"

#include <atomic>

#include "kernels/common/parallel.hpp"

namespace hyperball {

DistanceMeasures::DistanceMeasures(const DistanceTask& whole_task, double within)
    : task(whole_task),
      radius(within),
      graph(ball_graph(task.graph, task.options.direction)),
      request(ball_request(task.graph.nodes(), task.graph.arcs(), task.sources, task.options, task.lengths,
                           task.sums, radius)) {
  request.node_weights = task.weights.units;
}

bool DistanceMeasures::ends_after_round_1(Node node) const {
  if (request.stop.max_distance.value_or(2) <= 1) return true;
  thread_local ListScratch lists[2];
  return std::ranges::all_of(graph.predecessors.list(node, lists[0]), [&](Node near) {
    const std::uint64_t further = graph.predecessors.degree(near);
    return further == 0 || (further == 1 && graph.predecessors.list(near, lists[1])[0] == node);
  });
}

MeasureColumns DistanceMeasures::empty_columns(std::size_t rows) const {
  MeasureColumns made;
  for (const Measure measure : task.measures)
    made.push_back(
        {{rows, task.shows_errors() && facts(measure).values == MeasureFacts::real}, measure, radius});
  return made;
}

MeasureColumns DistanceMeasures::columns(std::span<const Node> nodes, std::span<const NodeSums> sums) const {
  MeasureColumns made = empty_columns(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) set_row(made, i, nodes[i], sums[i]);
  return made;
}

double DistanceMeasures::mean_error(
    std::size_t count, const std::function<std::optional<std::pair<Node, NodeSums>>(Node)>& node_at,
    const Partition* partition) const {
  // Added in fixed point, so that the number of runs does not depend on threads or ranks.
  constexpr double unit = 0x1p24;
  double worst = 0;
  for (const Measure measure : task.measures) {
    std::uint64_t sum_and_count[2] = {};
    parallel_ranges(count, 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
      std::uint64_t sum = 0;
      std::uint64_t reached = 0;
      for (auto i = static_cast<Node>(first); i < last; ++i) {
        const auto found = node_at(i);
        if (!found) continue;
        const auto& [node, sums] = *found;
        const Estimate estimate = evaluate(measure, node, sums);
        if (estimate.value == 0 || graph.predecessors.degree(node) == 0) continue;
        sum += static_cast<std::uint64_t>(estimate.standard_error / estimate.value * unit);
        ++reached;
      }
      std::atomic_ref(sum_and_count[0]) += sum;
      std::atomic_ref(sum_and_count[1]) += reached;
    });
    if (partition != nullptr) partition->add(sum_and_count);
    if (sum_and_count[1] > 0)
      worst =
          std::max(worst, static_cast<double>(sum_and_count[0]) / unit / static_cast<double>(sum_and_count[1]));
  }
  return worst;
}

}  // namespace hyperball
