#include "host/analysis/neighbour_bounds.hpp"

#include <algorithm>

#include "host/analysis/ranking.hpp"
#include "host/base/cluster.hpp"
#include "host/base/machine.hpp"

namespace hyperball {

bool NeighbourBounds::hold_for(const DistanceMeasures& measures, const Context& context) {
  const std::uint64_t needed = measures.graph.bytes + 1024 * std::uint64_t{measures.graph.successors.nodes()};
  return !on_any_rank(context.cluster, needed >= memory_budget(context)) &&
         measures.request.node_weights.empty() && !measures.request.stop.max_distance;
}

NeighbourBounds::NeighbourBounds(const DistanceMeasures& measures, const Context& context)
    : measures_(measures),
      low_(low_is_best(measures.task.measures[0])),
      components_(strong_components(measures.graph.successors, false, context)),
      search_(measures.graph.successors.nodes()) {}

template <class Visit>
void NeighbourBounds::around(Node node, std::size_t depth, Visit visit) {
  constexpr std::size_t most_nodes = 4096;
  search_.search(
      measures_.graph.predecessors, node,
      [&](Node other, Node, Node) { return components_[other] == components_[node]; },
      [&](std::size_t found, Node distance) { return distance < depth && found < most_nodes; });
  std::ranges::for_each(search_.found(), visit);
  search_.forget();
}

std::vector<Node> NeighbourBounds::spread(std::span<const Node> candidates, std::span<const double> estimates,
                                          double threshold, std::size_t count) {
  if (depths_ > 0) shortfall_per_arc_ = shortfalls_ / depths_;
  std::vector<Node> chosen;
  std::vector<bool> covered(components_.size());
  // Those furthest below the threshold rule out the widest neighbourhoods.
  for (auto node = candidates.rbegin(); node != candidates.rend() && chosen.size() < count; ++node) {
    if (covered[*node]) continue;
    chosen.push_back(*node);
    const double shortfall = std::max(0.0, 1 - merit(estimates[*node], low_) / threshold);
    around(*node, static_cast<std::size_t>(std::min(64.0, shortfall / shortfall_per_arc_)),
           [&](Node member) { covered[member] = true; });
  }
  return chosen;
}

void NeighbourBounds::rule_out(Node node, const Profile& profile, double threshold, std::span<double> bounds) {
  const SumSet& set = measures_.request.sums;
  // With the two nodes exchanged, which are at least one arc apart.
  const auto best_merit = [&](std::size_t arcs) {
    NodeSums sums;
    for (std::size_t t = 1; t <= profile.size(); ++t) {
      const Round round = set.round(t > arcs ? t - arcs : 1, 0);
      for (std::size_t i = 0; i < set.sums.size(); ++i)
        sums.value[static_cast<std::size_t>(set.sums[i])] += round.coefficient[i] * profile[t - 1];
      sums.eccentricity = to_double(round.number);
    }
    return merit(measures_.evaluate(measures_.task.measures[0], node, sums).value, low_);
  };
  std::size_t depth = 0;
  while (depth < std::min<std::size_t>(profile.size(), 64) && best_merit(depth + 1) * (1 + 1e-9) < threshold)
    ++depth;
  shortfalls_ += std::max(0.0, 1 - best_merit(0) / threshold);
  depths_ += to_double(depth) + 0.5;
  around(node, depth, [&](Node member) { bounds[member] = std::min(bounds[member], threshold); });
}

}  // namespace hyperball
