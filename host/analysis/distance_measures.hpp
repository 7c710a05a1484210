// A task's distance measures within one radius: from sums over distances to columns, and to their mean error.
#pragma once

#include "host/analysis/columns.hpp"
#include "host/analysis/distance_task.hpp"
#include "host/engine/partition.hpp"

namespace hyperball {

/// Exact sums for some nodes.
using NodeSearch = std::function<std::vector<NodeSums>(std::span<const Node>)>;

class DistanceMeasures {
 public:
  /// The task must outlive this object.
  DistanceMeasures(const DistanceTask& whole_task, double within);

  /// The sums are in the engine's unit of weight.
  [[nodiscard]] Estimate evaluate(Measure measure, Node node, const NodeSums& sums) const {
    const auto formula = std::get<DistanceFormula>(facts(measure).method).evaluate;
    const WholeWeights& weights = task.weights;
    if (weights.units.empty()) return formula({sums, 1, task.total_weight, task.normalize});
    return formula({sums.times(weights.unit), weights.unit * to_double(weights.units[node]), task.total_weight,
                    task.normalize});
  }
  /// Whether the node's ball plainly holds nothing beyond its predecessors, so that counters score it exactly.
  [[nodiscard]] bool ends_after_round_1(Node node) const;

  [[nodiscard]] MeasureColumns empty_columns(std::size_t rows) const;
  void set_row(MeasureColumns& columns, std::size_t row, Node node, const NodeSums& sums) const {
    for (MeasureColumn& column : columns) column.set(row, evaluate(column.measure, node, sums));
  }
  /// With a row for each of `nodes`.
  [[nodiscard]] MeasureColumns columns(std::span<const Node> nodes, std::span<const NodeSums> sums) const;

  /// The relative standard error of the least certain measure, averaged over those of `count` nodes that
  /// something reaches. `node_at(i)` gives each with its sums, or nothing to pass it over. With a `partition`,
  /// the mean is over the nodes of all ranks.
  [[nodiscard]] double mean_error(std::size_t count,
                                  const std::function<std::optional<std::pair<Node, NodeSums>>(Node)>& node_at,
                                  const Partition* partition = nullptr) const;

  const DistanceTask& task;
  double radius;
  BallGraph graph;
  BallRequest request;
};

}  // namespace hyperball
