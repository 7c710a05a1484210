#include "host/betweenness/pair_graph.hpp"

#include <algorithm>

#include "kernels/common/portable.hpp"

namespace hyperball {

double PairGraph::mean_pair_weight() const {
  Ends total{0, 0};
  for (Node node = 0; node < nodes(); ++node) total += ends(node);
  return total.source / to_double(nodes()) * total.target / to_double(nodes());
}

bool PairGraph::is_symmetric() const {
  return !directed() && std::ranges::all_of(weights, [](Ends own) { return own.source == own.target; });
}

PairGraph PairGraph::turned() const {
  PairGraph graph{reversed(), lengths, weights, twins};
  for (Ends& own : graph.weights) std::swap(own.source, own.target);
  return graph;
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
