// What an analysis asks about distances, in the terms of the code below the public options.
#pragma once

#include "host/analysis/measures.hpp"
#include "host/analysis/node_weights.hpp"
#include "host/engine/request.hpp"

namespace hyperball {

// The public options have four fields for a limit on distance. Only these two functions read them.

/// Infinite if there is none.
double distance_limit(const BallOptions& options);
/// The radii of a family's columns: at least one, which is infinite if there is no limit.
std::vector<double> radii_of(const CentralityOptions& options, Family family);

BallGraph ball_graph(const Graph& graph, Direction direction);
/// The sums that the distance measures among `options.measures` need. Throws `UsageError` for a wrong discount.
SumSet sums_for(const CentralityOptions& options);
/// With the counter for a graph of this size, of whose nodes so many are `sources`. It has no node weights.
BallRequest ball_request(std::uint64_t nodes, std::uint64_t arcs, std::uint64_t sources,
                         const BallOptions& options, bool lengths, SumSet sums, double radius);

struct DistanceTask {
  /// For the distribution alone. The options must outlive this object.
  DistanceTask(const Graph& given, const BallOptions& balls, const std::vector<double>* listed = nullptr);
  DistanceTask(const Graph& given, const CentralityOptions& centrality, bool with_distribution = false);

  /// Whether the user asked for more than one run, and so for standard errors.
  [[nodiscard]] bool shows_errors() const { return options.runs > 1 || options.error.has_value(); }
  /// Whether searches from the nodes with a weight beat a search for each node, which adds up its own sums
  /// faster.
  [[nodiscard]] bool starts_at_sources() const { return 4 * sources < graph.nodes(); }

  const BallOptions& options;
  /// Counters cannot heed zones, so in a graph with zones even arcs are counted by length, each as 1.
  bool lengths;
  Graph graph;
  WholeWeights weights;
  double total_weight;  ///< The number of nodes, or the sum of their weights.
  std::vector<double> radii;
  bool only_distribution = true;
  std::vector<Measure> measures;  ///< Of the distance family.
  SumSet sums;
  bool normalize = false;
  bool follows_betweenness = false;
  /// The nodes that distances must be known from: those with a weight, unless longest distances are wanted.
  std::uint64_t sources;
};

}  // namespace hyperball
