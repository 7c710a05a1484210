#include "host/betweenness/pair_graph.hpp"

#include <algorithm>

#include "host/graph/graph_data.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {

double PairGraph::mean_pair_weight() const {
  Ends total{0, 0};
  for (Node node = 0; node < nodes(); ++node) total += ends(node);
  return total.source / to_double(nodes()) * (trips ? 1 : total.target) / to_double(nodes());
}

bool PairGraph::is_symmetric() const {
  return !directed() && !trips &&
         std::ranges::all_of(weights, [](Ends own) { return own.source == own.target; });
}

PairGraph PairGraph::turned() const {
  PairGraph graph{reversed(), lengths, weights, twins, trips ? std::optional(trips->reversed()) : std::nullopt};
  for (Ends& own : graph.weights) std::swap(own.source, own.target);
  return graph;
}

void weigh_pairs(PairGraph& graph, const CentralityOptions& options, const Context& context) {
  for (Node node = 0; (options.sources || options.targets) && node < graph.nodes(); ++node)
    graph.weights.push_back(
        {options.sources ? (*options.sources)[node] : 1, options.targets ? (*options.targets)[node] : 1});
  if (options.demand) {
    std::vector<Node> origins;
    std::vector<Node> destinations;
    std::vector<double> amounts;
    graph.weights.assign(graph.nodes(), {0, 0});
    for (const auto& [origin, destination, amount] : *options.demand) {
      if (amount == 0 || origin == destination) continue;
      origins.push_back(origin);
      destinations.push_back(destination);
      amounts.push_back(amount);
      graph.weights[origin].source += amount;
      graph.weights[destination].target += amount;
    }
    Context on_cpu;
    on_cpu.threads = context.threads;
    on_cpu.device = Device::cpu;
    const Graph matrix = Graph::from_arcs(graph.nodes(), origins, destinations, true, amounts, {}, on_cpu);
    graph.trips = {matrix.data().in, matrix.data().out};
    graph.bytes += matrix.data().bytes();
  }
  graph.bytes += graph.weights.size() * sizeof(Ends);
}

std::vector<std::uint64_t> reverse_arcs(const Lists& lists, const Lists& reversed) {
  std::vector<std::uint64_t> next(lists.nodes());
  for (Node node = 1; node < lists.nodes(); ++node) next[node] = next[node - 1] + reversed.degree(node - 1);
  std::vector<std::uint64_t> places;
  places.reserve(lists.arcs());
  ListScratch scratch;
  for (Node node = 0; node < lists.nodes(); ++node) {
    for (const Node target : lists.list(node, scratch)) places.push_back(next[target]++);
  }
  return places;
}

std::uint64_t find_arc(const Lists& lists, Node source, Node target) {
  const auto [offsets, targets, weights] = lists.csr();
  return static_cast<std::uint64_t>(
      std::lower_bound(targets + offsets[source], targets + offsets[source + 1], target) - targets);
}

}  // namespace hyperball
