// A distance distribution and its statistics, from counts of pairs.
#pragma once

#include <array>

#include "host/analysis/extremes.hpp"

namespace hyperball {

struct PairCounts {
  /// Over the pairs of distinct nodes: how many are at distance 0, and the sums of d, of its square and of 1/d.
  using Moments = std::array<double, 4>;

  /// For each run, the pairs at distance 1, 2, ... By length, those in each step beyond 0.
  std::vector<std::vector<double>> runs;
  std::vector<Moments> moments = {};  ///< For each run; empty if distances count arcs.
  double step = 1;
  double longest = 0;  ///< The table goes on at least so far.
};

/// Fills in everything but the record, and takes the longest distance seen for the diameter.
DistancesResult summarise_distances(const Graph& graph, const PairCounts& counts,
                                    const DistancesOptions& options);
/// The mean relative standard error of the statistics.
double statistics_error(const DistancesResult& result);

/// Copies what `Extremes::set_diameter` adds to the diameter itself.
void take_extremes(const DistancesResult& from, DistancesResult& result);

/// The summary with the diameter and the radius, from the counts of a job that has run.
DistancesResult distances_by_arcs(const Graph& graph, const std::vector<std::vector<double>>& runs, bool exact,
                                  const DistancesOptions& options, Extremes& extremes);
/// Makes its own searches, and adds them to `record`.
DistancesResult distances_by_length(const Graph& graph, const LengthSums& sums, const DistancesOptions& options,
                                    Extremes& extremes, RunRecord& record);

}  // namespace hyperball
