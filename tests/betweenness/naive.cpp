// Distances and path counts come from walks of growing length, and then every triple of nodes is tried.
#include "tests/betweenness/naive.hpp"

namespace hyperball::test {

std::vector<std::vector<double>> naive_dependencies(const ArcGraph& graph, std::uint64_t longest) {
  const Node n = graph.nodes;
  std::vector paths(n, std::vector<double>(n));
  std::vector distance(n, std::vector<Node>(n, 3 * n));
  for (Node s = 0; s < n; ++s) {
    std::vector<double> walks(n);
    walks[s] = 1;
    for (Node length = 0; length < n && length <= longest; ++length) {
      for (Node t = 0; t < n; ++t) {
        if (walks[t] == 0 || paths[s][t] > 0) continue;
        paths[s][t] = walks[t];
        distance[s][t] = length;
      }
      std::vector<double> longer(n);
      for (const WeightedArc& arc : graph.arcs) longer[arc.target] += walks[arc.source];
      walks = longer;
    }
  }
  std::vector dependency(n, std::vector<double>(n));
  for (Node s = 0; s < n; ++s) {
    for (Node v = 0; v < n; ++v) {
      for (Node t = 0; t < n; ++t) {
        if (v == s || v == t || paths[s][t] == 0 || distance[s][v] + distance[v][t] != distance[s][t]) continue;
        dependency[s][v] += paths[s][v] * paths[v][t] / paths[s][t];
      }
    }
  }
  return dependency;
}

std::vector<double> naive_betweenness(const ArcGraph& graph, std::uint64_t longest) {
  std::vector<double> scores(graph.nodes);
  for (const std::vector<double>& row : naive_dependencies(graph, longest)) {
    for (Node v = 0; v < graph.nodes; ++v) scores[v] += graph.directed ? row[v] : row[v] / 2;
  }
  return scores;
}

}  // namespace hyperball::test
