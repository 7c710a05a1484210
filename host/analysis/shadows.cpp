#include "host/analysis/shadows.hpp"

#include <algorithm>

#include "host/analysis/ranking.hpp"
#include "host/base/cluster.hpp"
#include "host/base/machine.hpp"
#include "host/graph/strong_components.hpp"

namespace hyperball {

bool Shadows::apply(const DistanceMeasures& measures, const Context& context) {
  std::uint64_t memory = memory_budget(context);
  if (context.cluster) memory = std::ranges::min(context.cluster->gather(memory));
  const BallRequest& request = measures.request();
  return request.node_weights.empty() && !request.stop.max_distance &&
         measures.graph().bytes + 1024 * std::uint64_t{measures.graph().successors.nodes()} < memory;
}

Shadows::Shadows(const DistanceMeasures& measures, const Context& context)
    : measures_(measures),
      low_(low_is_best(name(measures.measures()[0]))),
      components_(strong_components(measures.graph().successors, false, context)),
      seen_(components_.size()) {}

template <class Visit>
void Shadows::around(Node node, std::size_t depth, Visit visit) {
  constexpr std::size_t most_nodes = 4096;
  std::vector<Node> found{node};
  seen_[node] = true;
  ListScratch scratch;
  for (std::size_t next = 0; depth-- > 0 && next < found.size();) {
    for (const std::size_t end = found.size(); next < end && found.size() < most_nodes; ++next) {
      for (const Node other : measures_.graph().predecessors.list(found[next], scratch)) {
        if (seen_[other] || components_[other] != components_[node]) continue;
        seen_[other] = true;
        found.push_back(other);
      }
    }
  }
  for (const Node member : found) {
    seen_[member] = false;
    visit(member);
  }
}

std::vector<Node> Shadows::spread(std::span<const Node> candidates, std::span<const double> estimates,
                                  double bar, std::size_t count) {
  if (depths_ > 0) shortfall_per_arc_ = shortfalls_ / depths_;
  std::vector<Node> chosen;
  std::vector<bool> covered(seen_.size());
  // The least hopeful cast the longest shadows.
  for (auto node = candidates.rbegin(); node != candidates.rend() && chosen.size() < count; ++node) {
    if (covered[*node]) continue;
    chosen.push_back(*node);
    const double shortfall = std::max(0.0, 1 - merit(estimates[*node], low_) / bar);
    around(*node, static_cast<std::size_t>(std::min(64.0, shortfall / shortfall_per_arc_)),
           [&](Node member) { covered[member] = true; });
  }
  return chosen;
}

void Shadows::cast(Node node, const Profile& profile, double bar, std::span<double> hopes) {
  const SumSet& set = measures_.request().sums;
  // With the two nodes exchanged, which are at least one arc apart.
  const auto best_merit = [&](std::size_t arcs) {
    NodeSums sums;
    for (std::size_t t = 1; t <= profile.size(); ++t) {
      const Round round = set.round(t > arcs ? t - arcs : 1, 0);
      for (std::size_t i = 0; i < set.sums.size(); ++i)
        sums.value[static_cast<std::size_t>(set.sums[i])] += round.coefficient[i] * profile[t - 1];
      sums.eccentricity = to_double(round.number);
    }
    return merit(measures_.evaluate(measures_.measures()[0], node, sums).value, low_);
  };
  std::size_t depth = 0;
  while (depth < std::min<std::size_t>(profile.size(), 64) && best_merit(depth + 1) * (1 + 1e-9) < bar) ++depth;
  shortfalls_ += std::max(0.0, 1 - best_merit(0) / bar);
  depths_ += to_double(depth) + 0.5;
  around(node, depth, [&](Node member) { hopes[member] = std::min(hopes[member], bar); });
}

}  // namespace hyperball
