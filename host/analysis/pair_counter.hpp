// Counts the pairs at each distance, from searches or sweeps.
#pragma once

#include "host/analysis/distribution.hpp"
#include "host/paths/source_sample.hpp"

namespace hyperball {

class PairCounter {
 public:
  /// No distance is above `longest`. `sums` must outlive this object.
  PairCounter(const LengthSums& sums, double radius, double longest);

  /// With `exact`, each source's own ball counts. Otherwise the source counts with its weight in each ball that
  /// it is in. Returns the sources' eccentricities in that sense.
  std::vector<double> add_run(std::span<const SourceSample::Source> sources, bool exact);

  PairCounts counts;

 private:
  struct Share;

  // These two give each source's greatest distance to `furthest`, and their counts to `all`.
  void search_singly(std::span<const SourceSample::Source> sources, bool exact, std::span<double> furthest,
                     Share& all) const;
  void sweep(std::span<const SourceSample::Source> sources, bool exact, std::span<double> furthest,
             Share& all) const;

  const LengthSums& sums_;
  double radius_;
};

}  // namespace hyperball
