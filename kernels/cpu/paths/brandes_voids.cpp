#include "kernels/cpu/paths/brandes_voids.hpp"

#include <cmath>

#include "hyperball/error.hpp"

namespace hyperball::cpu {

VoidBrandes::VoidBrandes(const Network& network, const Ties& ties, bool of_links)
    : network_(network),
      ties_(ties),
      of_links_(of_links),
      dijkstra_(network.nodes()),
      places_(network.nodes()),
      flows_(network.links.size()) {}

double VoidBrandes::bytes(Node nodes, std::uint64_t arcs) {
  return Dijkstra::bytes(nodes) + static_cast<double>(nodes) * (2 * sizeof(State) + sizeof(Step) + 20) +
         static_cast<double>(arcs) * (sizeof(Step) + sizeof(double));
}

void VoidBrandes::find_steps() {
  const std::span<const Node> nodes = dijkstra_.settled();
  const double* distances = dijkstra_.distances();
  for (std::size_t place = 0; place < nodes.size(); ++place) places_[nodes[place]] = static_cast<Node>(place);
  const auto each_shortest_arc = [&](Node node, bool void_ones, auto visit) {
    if (node != nodes[0] && network_.is_zone(node)) return;
    for (std::uint64_t i = network_.offsets[node]; i < network_.offsets[node + 1]; ++i) {
      const Link& link = network_.links[i];
      if (ties_.is_void(link) == void_ones && link.target != nodes[0] && distances[link.target] < unreached &&
          ties_.tie(distances[node] + link.length, distances[link.target]))
        visit(i, link.target);
    }
  };

  // The states of void arcs follow those of the nodes, and those from one node lie together.
  std::vector<std::pair<Node, Node>> voids;
  std::vector<std::uint64_t> first_void;
  for (const Node node : nodes) {
    first_void.push_back(entered(nodes.size()) + voids.size());
    each_shortest_arc(node, true, [&](std::uint64_t, Node target) { voids.emplace_back(node, target); });
  }
  steps_.clear();
  const auto arrive = [&](std::uint64_t state, Node node, Node from) {
    steps_.push_back({state, ready(places_[node]), no_link});
    std::uint64_t next = first_void[places_[node]];
    each_shortest_arc(node, true, [&](std::uint64_t link, Node target) {
      if (target != from) steps_.push_back({state, next, link});
      ++next;
    });
  };
  for (std::size_t place = 0; place < nodes.size(); ++place) {
    arrive(entered(place), nodes[place], nodes[place]);
    each_shortest_arc(nodes[place], false, [&](std::uint64_t link, Node target) {
      steps_.push_back({ready(place), entered(places_[target]), link});
    });
  }
  for (std::size_t i = 0; i < voids.size(); ++i)
    arrive(entered(nodes.size()) + i, voids[i].second, voids[i].first);
  states_.assign(entered(nodes.size()) + voids.size() + 1, {});
}

void VoidBrandes::count_paths() {
  for (const Step& step : steps_) {
    ++states_[step.to].waiting;
    ++states_[step.from + 1].first_step;
  }
  order_.clear();
  for (std::uint64_t state = 0; state + 1 < states_.size(); ++state) {
    states_[state + 1].first_step += states_[state].first_step;
    if (states_[state].waiting == 0) order_.push_back(state);
  }
  states_[entered(0)].paths = 1;
  for (std::size_t done = 0; done < order_.size(); ++done) {
    const std::uint64_t state = order_[done];
    for (std::uint64_t i = states_[state].first_step; i < states_[state + 1].first_step; ++i) {
      State& next = states_[steps_[i].to];
      next.paths += states_[state].paths;
      if (--next.waiting == 0) order_.push_back(steps_[i].to);
    }
  }
  if (order_.size() + 1 != states_.size() ||
      !std::ranges::all_of(states_, [](const State& state) { return std::isfinite(state.paths); }))
    throw Error(
        "the shortest paths are too many, or too close in length, to count beside arcs of length 0; merge the "
        "ends of those");
}

void VoidBrandes::walk_back(double radius, DependencySums& totals) {
  const std::span<const Node> nodes = dijkstra_.settled();
  for (State& state : states_) state.onward = 0;
  for (std::size_t place = 1; place < nodes.size(); ++place)
    states_[ready(place)].onward = dijkstra_.distances()[nodes[place]] <= radius ? 1 : 0;
  for (auto state = order_.rbegin(); state != order_.rend(); ++state) {
    State& own = states_[*state];
    for (std::uint64_t i = own.first_step; own.paths > 0 && i < states_[*state + 1].first_step; ++i) {
      const State& next = states_[steps_[i].to];
      const double flow = static_cast<double>(own.paths / next.paths) * next.onward;
      own.onward += flow;
      if (steps_[i].link != no_link) flows_[steps_[i].link] += flow;
    }
  }
  const auto add = [&](std::uint64_t item, double dependency) {
    totals.add(item, dependency);
    if (totals.has_squares()) totals.add_square(item, dependency * dependency);
  };
  for (const Node node : nodes) {
    double leaving = 0;
    for (std::uint64_t link = network_.offsets[node]; link < network_.offsets[node + 1]; ++link) {
      if (of_links_) add(link, flows_[link]);
      leaving += std::exchange(flows_[link], 0);
    }
    if (!of_links_ && node != nodes[0]) add(node, leaving);
  }
}

void VoidBrandes::add_dependencies(Node source, std::span<const double> radii,
                                   std::span<DependencySums> totals) {
  dijkstra_.search(network_, source, std::ranges::max(radii), [](Node, double) { return true; });
  find_steps();
  count_paths();
  for (std::size_t i = 0; i < radii.size(); ++i) walk_back(radii[i] * tie_factor, totals[i]);
}

}  // namespace hyperball::cpu
