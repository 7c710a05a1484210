// Exact sums for the smallest balls, where an estimate is worst and a search is cheapest.
#pragma once

#include "host/engine/partition.hpp"
#include "host/engine/totals.hpp"

namespace hyperball {

/// What a job knows after its first run.
struct CountedBalls {
  const BallGraph& graph;
  const BallRequest& request;
  const TwinGroups* groups;  ///< Null unless twins are merged.
  const Partition& partition;
  const double* sizes;  ///< By local entry.
  std::uint64_t rounds;
  std::uint32_t row_bytes;
  Storage storage;
};

struct SmallBalls {
  std::uint64_t nodes = 0;    ///< Whose sums are now exact.
  bool all = false;           ///< Whether those are all that have a predecessor.
  std::vector<double> pairs;  ///< If so, at distance 1, 2, ...
};

/// Searches balls from the smallest on, within a budget, and sets their totals. Which balls those are does not
/// depend on the threads. In a cluster every rank makes all of the searches.
SmallBalls replace_small_balls(const CountedBalls& balls, Totals& totals, const Context& context);

}  // namespace hyperball
