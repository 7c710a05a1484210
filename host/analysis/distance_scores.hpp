// The columns of the distance measures for each radius: from the engine's rounds, or from searches by length.
#pragma once

#include <deque>

#include "host/analysis/distance_measures.hpp"
#include "host/analysis/extremes.hpp"
#include "host/paths/far_sample.hpp"

namespace hyperball {

class DistanceScores {
 public:
  /// The arguments must outlive this object.
  DistanceScores(const Graph& graph, const CentralityOptions& options, const Context& context,
                 RunRecord& record);

  [[nodiscard]] bool empty() const { return radii_.front().measures().empty(); }

  /// Throws what `of_all_nodes` would for lack of memory, as far as that is known before any work.
  void plan(bool with_columns);
  /// Whether those columns would be exact. Valid after `plan`.
  [[nodiscard]] bool exact() const;
  /// With `alpha`, also fills in `distances`.
  std::vector<Column> of_all_nodes(bool with_columns, std::optional<double> alpha, DistancesResult& distances);

  // These are exact.
  std::vector<Column> of_nodes(std::span<const Node> nodes);
  /// The best rows by the first of those `estimates`.
  Table best_rows(const std::vector<Column>& estimates);

  void check_against_searches(const std::vector<Column>& estimates, std::uint64_t count);
  void finish_record();

 private:
  const LengthSums& lengths();
  Extremes& extremes(const DistanceMeasures& measures);
  [[nodiscard]] bool exact(const DistanceMeasures& measures) const;
  std::vector<NodeSums> search(const DistanceMeasures& measures, std::span<const Node> nodes,
                               BallResult& result);
  void by_arcs(const DistanceMeasures& measures, std::optional<double> alpha, DistancesResult& distances,
               std::vector<Column>* columns);
  void exactly_by_length(std::vector<Column>& columns);
  void sampled_by_length(const DistanceMeasures& measures, std::vector<Column>& columns);

  const Graph& graph_;
  const CentralityOptions& options_;
  const Context& context_;
  RunRecord& record_;
  std::deque<DistanceMeasures> radii_;
  BallResult balls_;
  std::optional<BallJob> job_;
  std::optional<LengthGraph> length_graph_;
  std::optional<LengthSums> length_sums_;
  std::optional<Extremes> extremes_;
  std::vector<double> errors_;  ///< By length: the standard errors of the first column, if it is an estimate.
};

}  // namespace hyperball
