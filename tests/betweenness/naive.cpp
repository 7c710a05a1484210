// Distances come from Floyd and Warshall's algorithm, and then every pair is tried with every node and arc.
#include "tests/betweenness/naive.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/common/random.hpp"

namespace hyperball::test {

NaiveScores naive_scores(const ArcGraph& graph, bool lengths, double radius, const std::vector<Ends>& weights) {
  const Node n = graph.nodes;
  std::vector<WeightedArc> arcs;
  for (const WeightedArc& arc : graph.arcs) {
    if (arc.source != arc.target) arcs.push_back({arc.source, arc.target, lengths ? arc.weight : 1});
  }
  std::ranges::sort(arcs, {}, [](const WeightedArc& arc) { return std::pair(arc.source, arc.target); });
  std::vector far(n, std::vector<double>(n, HUGE_VAL));
  for (Node v = 0; v < n; ++v) far[v][v] = 0;
  for (const WeightedArc& arc : arcs) far[arc.source][arc.target] = arc.weight;
  for (Node v = 0; v < n; ++v) {
    for (Node s = 0; s < n; ++s) {
      for (Node t = 0; t < n; ++t) far[s][t] = std::min(far[s][t], far[s][v] + far[v][t]);
    }
  }
  std::vector paths(n, std::vector<double>(n));
  for (Node s = 0; s < n; ++s) {
    paths[s][s] = 1;
    std::vector<WeightedArc> nearest_first = arcs;
    std::ranges::sort(nearest_first, {}, [&](const WeightedArc& arc) { return far[s][arc.source]; });
    for (const auto& [u, v, length] : nearest_first)
      paths[s][v] += far[s][u] + length == far[s][v] ? paths[s][u] : 0;
  }

  NaiveScores scores{std::vector(n, std::vector<double>(n)), std::vector<double>(n),
                     std::vector<double>(arcs.size())};
  for (Node s = 0; s < n; ++s) {
    for (Node t = 0; t < n; ++t) {
      if (s == t || paths[s][t] == 0 || far[s][t] > radius) continue;
      const double each = (weights.empty() ? 1 : weights[s].source * weights[t].target) / paths[s][t];
      for (Node v = 0; v < n; ++v) {
        if (v == s || v == t || far[s][v] + far[v][t] != far[s][t]) continue;
        scores.dependencies[s][v] += paths[s][v] * paths[v][t] * each;
        scores.nodes[v] += paths[s][v] * paths[v][t] * each;
      }
      for (std::size_t i = 0; i < arcs.size(); ++i) {
        const auto [u, v, length] = arcs[i];
        if (far[s][u] + length + far[v][t] == far[s][t]) scores.arcs[i] += paths[s][u] * paths[v][t] * each;
      }
    }
  }
  return scores;
}

std::vector<double> naive_betweenness(const ArcGraph& graph, double radius) {
  std::vector<double> scores = naive_scores(graph, false, radius).nodes;
  for (double& score : scores) score /= graph.directed ? 1 : 2;
  return scores;
}

ArcGraph foldable_arcs(Node classes, std::uint64_t seed, bool directed) {
  ArcGraph graph = twin_arcs(classes, 3, seed, directed);
  // Each new node hangs on an earlier one, or starts a component.
  for (Node added = 0; added < classes; ++added) {
    const Node node = graph.nodes++;
    const auto parent = static_cast<Node>(added % 2 == 0 ? draw(seed, added) % node : node - 1);
    if (added % 5 != 4) graph.arcs.insert(graph.arcs.end(), {{node, parent}, {parent, node}});
  }
  for (WeightedArc& arc : graph.arcs) {
    const std::uint64_t ends =
        directed ? arc.source * 31 + arc.target : arc.source * arc.target + arc.source + arc.target;
    arc.weight = to_double(1 + draw(seed, ends) % 3);
  }
  return graph;
}

}  // namespace hyperball::test
