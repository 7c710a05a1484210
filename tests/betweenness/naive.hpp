// Betweenness from its definition, graphs to try it on, and a short way to call the real one.
#pragma once

#include <cmath>
#include <vector>

#include "host/betweenness/pair_graph.hpp"
#include "hyperball/centrality.hpp"
#include "tests/support/arc_lists.hpp"

namespace hyperball::test {

/// Over ordered pairs.
struct NaiveScores {
  /// Entry [s][v] is the sum over t of the share of shortest paths from s to t that pass through v.
  std::vector<std::vector<double>> dependencies;
  std::vector<double> nodes;
  std::vector<double> arcs;  ///< In the order of the lists.
};

/// With `lengths`, the weights of the arcs are whole numbers above 0.
NaiveScores naive_scores(const ArcGraph& graph, bool lengths = false, double radius = HUGE_VAL,
                         const std::vector<Ends>& weights = {});
std::vector<double> naive_betweenness(const ArcGraph& graph, double radius = HUGE_VAL);

/// Twins of both kinds, hanging trees and several components, with lengths of 1, 2 and 3.
ArcGraph foldable_arcs(Node classes, std::uint64_t seed, bool directed);

inline CentralityOptions options_for(Measure measure) {
  CentralityOptions options;
  options.measures = {measure};
  return options;
}

inline std::vector<Column> betweenness_of(const Graph& graph, CentralityOptions options = {},
                                          const Context& context = {}) {
  if (options.measures[0] != Measure::edge_betweenness) options.measures = {Measure::betweenness};
  return centrality(graph, options, context).table.columns;
}

}  // namespace hyperball::test
