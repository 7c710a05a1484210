#include "kernels/cpu/paths/brandes_lengths.hpp"

#include <cmath>

namespace hyperball::cpu {

LengthBrandes::LengthBrandes(const Network& network, const Ties& ties, bool of_links)
    : network_(network),
      ties_(ties),
      of_links_(of_links),
      dijkstra_(network.nodes()),
      last_arrival_(network.nodes()) {}

double LengthBrandes::bytes(Node nodes, std::uint64_t arcs) {
  return Dijkstra::bytes(nodes) + static_cast<double>(nodes) * (3 * sizeof(double) + sizeof(Count)) +
         static_cast<double>(arcs) * (sizeof(Arrival) + sizeof(Step));
}

void LengthBrandes::settle(Node node, double distance) {
  const auto own = static_cast<Node>(counts_.size());
  distances_.push_back(distance);
  if (own == 0) return counts_.push_back({1, 0});
  const std::size_t first = steps_.size();
  Count count{0, 0};
  for (std::uint64_t i = last_arrival_[node]; i > 0; i = arrivals_[i - 1].earlier) {
    const Arrival& arrival = arrivals_[i - 1];
    if (!ties_.tie(arrival.distance, distance)) continue;
    steps_.push_back({1, arrival.link, arrival.from, own});
    count.scale = std::max(count.scale, counts_[arrival.from].scale);
  }
  if (steps_.size() == first + 1) return counts_.push_back(counts_[steps_.back().from]);

  const std::span tied = std::span(steps_).subspan(first);
  for (Step& step : tied) {
    constexpr double factors[] = {1, 0x1p-256, 0x1p-512, 0};
    const Count& before = counts_[step.from];
    step.share = before.digits * factors[std::min<std::uint64_t>(count.scale - before.scale, 3)];
    count.digits += step.share;
  }
  for (Step& step : tied) step.share /= count.digits;
  counts_.push_back(count.digits < 0x1p256 ? count : Count{count.digits * 0x1p-256, count.scale + 1});
}

void LengthBrandes::walk_back(double radius, DependencySums& totals) {
  const auto add = [&](std::uint64_t item, double dependency) {
    totals.add(item, dependency);
    if (totals.has_squares()) totals.add_square(item, dependency * dependency);
  };
  dependencies_.assign(counts_.size(), 0);
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    if (distances_[step->to] > radius) continue;
    const double flow = step->share * (1 + dependencies_[step->to]);
    dependencies_[step->from] += flow;
    if (!of_links_) continue;
    totals.prefetch(step[std::min<std::ptrdiff_t>(24, steps_.rend() - step - 1)].link);
    add(step->link, flow);
  }
  const std::span<const Node> nodes = dijkstra_.settled();
  for (std::size_t i = 1; !of_links_ && i < nodes.size(); ++i) {
    totals.prefetch(nodes[std::min(i + 24, nodes.size() - 1)]);
    add(nodes[i], dependencies_[i]);
  }
}

void LengthBrandes::add_dependencies(Node source, std::span<const double> radii,
                                     std::span<DependencySums> totals) {
  arrivals_.clear();
  steps_.clear();
  counts_.clear();
  distances_.clear();
  dijkstra_.search(
      network_, source, std::ranges::max(radii),
      [&](Node node, double distance) {
        settle(node, distance);
        return true;
      },
      [&](std::uint64_t link, Node target, double distance, bool first) {
        // Most arrivals replace all earlier ones, and need not wait for memory to say which those were.
        std::uint64_t& last = last_arrival_[target];
        arrivals_.push_back({distance, link, first ? 0 : last, static_cast<Node>(counts_.size() - 1)});
        last = arrivals_.size();
      });
  for (std::size_t i = 0; i < radii.size(); ++i) walk_back(radii[i] * tie_factor, totals[i]);
}

}  // namespace hyperball::cpu
