// The betweenness of nodes or of edges.
#pragma once

#include "host/base/estimates.hpp"
#include "hyperball/context.hpp"
#include "hyperball/graph.hpp"
#include "hyperball/measures.hpp"

namespace hyperball {

struct BetweennessTask {
  std::string_view name;
  bool of_edges;
  bool lengths;
  std::vector<double> radii;
};

/// Throws for a wrong option, before any long work.
void check_betweenness(const CentralityOptions& options);

/// A column for each radius, with standard errors if the sources are sampled. Edges are in the order of
/// `each_edge`. Adds a line to `record.details`.
std::vector<Estimates> betweenness(const Graph& graph, const BetweennessTask& task,
                                   const CentralityOptions& options, const Context& context, RunRecord& record);

}  // namespace hyperball
