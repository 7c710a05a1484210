// From a node's sums over distances to its distance measures and their standard errors.
#pragma once

#include <span>
#include <vector>

#include "host/analysis/balls.hpp"
#include "host/base/measures.hpp"
#include "hyperball/centrality.hpp"

namespace hyperball {

/// The sums that the distance measures among `options.measures` need. Throws `UsageError` for a wrong discount.
SumSet sums_for(const CentralityOptions& options);

/// The number of nodes, or the sum of their weights. Throws if the weights are not one for each node.
double total_weight(const Graph& graph, const BallOptions& options);

/// Whether the user asked for more than one run, and so for columns of standard errors.
inline bool shows_errors(const BallOptions& options) { return options.runs > 1 || options.error.has_value(); }

/// Exact sums for some nodes.
using NodeSearch = std::function<std::vector<NodeSums>(std::span<const Node>)>;

class DistanceMeasures {
 public:
  /// The arguments must outlive this object.
  DistanceMeasures(const Graph& graph, const CentralityOptions& options, Radius radius);

  [[nodiscard]] const Radius& radius() const { return radius_; }
  [[nodiscard]] std::string column_name(Measure measure) const {
    return std::string(name(measure)) + radius_.suffix;
  }
  [[nodiscard]] const std::vector<Measure>& measures() const { return measures_; }
  [[nodiscard]] const BallGraph& graph() const { return graph_; }
  [[nodiscard]] const BallRequest& request() const { return request_; }

  [[nodiscard]] Estimate evaluate(Measure measure, Node node, const NodeSums& sums) const;
  /// Whether the node's ball plainly holds nothing beyond its predecessors, so that its scores are exact.
  [[nodiscard]] bool ends_after_round_1(Node node) const;

  [[nodiscard]] std::vector<Column> empty_columns(std::size_t rows) const;
  void set_row(std::vector<Column>& columns, std::size_t row, Node node, const NodeSums& sums) const;
  /// For every node, from a finished job.
  [[nodiscard]] std::vector<Column> columns(const BallJob& job) const;
  /// For some nodes, from their exact sums.
  [[nodiscard]] std::vector<Column> columns(std::span<const Node> nodes, std::span<const NodeSums> sums) const;

  /// The relative standard error, averaged over the nodes that something reaches, of the least certain measure.
  [[nodiscard]] double mean_error(const BallJob& job) const;
  [[nodiscard]] double mean_error(const std::function<NodeSums(Node)>& sums_at) const;
  /// The mean relative error of the least certain measure, as the job's probe sees it, if there is one.
  [[nodiscard]] std::optional<double> typical_error(const BallJob& job) const;

 private:
  [[nodiscard]] bool has_error_column(Measure measure) const;
  /// Of a node that this rank owns, by its place among those.
  [[nodiscard]] NodeSums sums_of(const BallJob& job, Node owned) const;
  /// `mean_error` over `nodes` nodes in each rank of `partition`, which may be null. `sums_at(i)` gives one's
  /// place among the rank's, and its sums.
  template <class SumsAt>
  [[nodiscard]] double mean_error_over(const Partition* partition, std::size_t nodes, SumsAt sums_at) const;

  Radius radius_;
  BallGraph graph_;
  const CentralityOptions& options_;
  std::vector<Measure> measures_;
  BallRequest request_;
  double total_;
};

}  // namespace hyperball
