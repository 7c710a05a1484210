// A distance distribution and its statistics, from counts of pairs.
#pragma once

#include <array>

#include "host/analysis/distance_task.hpp"
#include "hyperball/distances.hpp"
#include "kernels/cpu/paths/pair_histogram.hpp"

namespace hyperball {

struct PairCounts {
  /// Over the pairs of distinct nodes: how many are at distance 0, and the sums of d, of its square and of 1/d.
  using Moments = std::array<double, 4>;

  /// For each run, the pairs at distance 1, 2, ... By length, those in each step beyond 0.
  std::vector<std::vector<double>> runs;
  std::vector<Moments> moments = {};  ///< For each run; empty if distances count arcs.
  double step = 1;
  double longest = 0;  ///< The table goes on at least so far.
  /// One long arc makes the steps too coarse for a quantile. So unless all distances are whole steps, each run
  /// also counts the pairs of the first steps in these bins.
  cpu::FineBins bins = {};
  std::vector<std::vector<double>> fine = {};
  double resolution = 0;  ///< As for `BallJob`.
};

/// Fills in everything but the record and the radius, and takes the longest distance seen for the diameter.
DistancesResult summarise_distances(const DistanceTask& task, const PairCounts& counts, double alpha);
/// The mean relative standard error of the statistics.
double statistics_error(const DistancesResult& result);

}  // namespace hyperball
