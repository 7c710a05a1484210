// Betweenness from its definition, and a short way to call the real one.
#pragma once

#include <vector>

#include "hyperball/centrality.hpp"
#include "tests/support/arc_lists.hpp"

namespace hyperball::test {

/// Entry [s][v] is the sum over t of the share of shortest paths from s to t that pass through v.
std::vector<std::vector<double>> naive_dependencies(const ArcGraph& graph, std::uint64_t longest = UINT64_MAX);
std::vector<double> naive_betweenness(const ArcGraph& graph, std::uint64_t longest = UINT64_MAX);

inline std::vector<Column> betweenness_of(const Graph& graph, CentralityOptions options = {},
                                          const Context& context = {}) {
  options.measures = {Measure::betweenness};
  return centrality(graph, options, context).table.columns;
}

}  // namespace hyperball::test
