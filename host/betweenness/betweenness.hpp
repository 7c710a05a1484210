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

struct BetweennessScores {
  std::vector<Estimates> by_radius;          ///< With standard errors if the sources are sampled.
  std::optional<std::vector<Node>> sources;  ///< Of the edges, if those are the rows.
  std::optional<std::vector<Node>> targets;
};

/// Throws for a wrong option, before any long work.
void check_betweenness(const CentralityOptions& options, const Context& context = {});

/// Adds a line to `record.details`.
BetweennessScores betweenness(const Graph& graph, const BetweennessTask& task, const CentralityOptions& options,
                              const Context& context, RunRecord& record);

}  // namespace hyperball
