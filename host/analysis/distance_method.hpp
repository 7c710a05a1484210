// A way to get distances. Each adds what it does to the record of the run.
#pragma once

#include <memory>
#include <numbers>

#include "host/analysis/long_graphs.hpp"
#include "host/analysis/refine.hpp"
#include "hyperball/distances.hpp"

namespace hyperball {

/// A normal error's mean size is this share of its standard deviation.
inline const double mean_per_deviation = std::sqrt(2 / std::numbers::pi);

class DistanceMethod : public Interface {
 public:
  /// The arguments must outlive this object.
  DistanceMethod(const DistanceTask& task, const Context& context, RunRecord& record)
      : task_(task), context_(context), record_(record) {
    for (const double radius : task.radii) radii.emplace_back(task, radius);
  }

  /// Before any long work: throws unless memory suffices for all nodes, and for a `search` if one is to come.
  virtual void plan(bool with_search) = 0;
  /// Whether `all_nodes` is exact within this radius. That can turn out to be so once it has run.
  [[nodiscard]] virtual bool exact(const DistanceMeasures& within) const = 0;
  /// For every radius. Eccentricities that are not exact are lower bounds.
  virtual MeasureColumns all_nodes() = 0;
  /// Raises those bounds. `in_passing` is as for `Extremes::complete`.
  virtual void complete_eccentricities(const DistanceMeasures& within, std::vector<double>& bounds,
                                       bool in_passing) = 0;
  /// Exact sums. `recorded` is false for a search that only checks others.
  virtual std::vector<NodeSums> search(const DistanceMeasures& within, std::span<const Node> nodes,
                                       bool recorded) = 0;
  /// The exact `top` nodes by the first measure in the first radius, from the estimates of `all_nodes`.
  virtual ExactRows refine(std::span<const double> estimates, std::uint64_t top) = 0;
  /// Within the only radius.
  virtual DistancesResult distribution(double alpha) = 0;

  std::vector<DistanceMeasures> radii;

 protected:
  const DistanceTask& task_;
  const Context& context_;
  RunRecord& record_;
};

/// By arcs: HyperBall's rounds.
std::unique_ptr<DistanceMethod> by_counters(const DistanceTask& task, const Context& context,
                                            RunRecord& record);
/// By arcs: sweeps through a contraction hierarchy, which it builds. Null where the counters are quicker, or
/// the options need them.
std::unique_ptr<DistanceMethod> by_hierarchy(const DistanceTask& task, const HierarchyUse& use,
                                             const Context& context, RunRecord& record);
/// By length: searches from every node or from a sample. Throws if the graph has no usable lengths.
std::unique_ptr<DistanceMethod> by_searches(const DistanceTask& task, const Context& context,
                                            RunRecord& record);

}  // namespace hyperball
