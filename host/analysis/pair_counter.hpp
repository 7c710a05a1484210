// Counts the pairs at each distance by length, from searches.
#pragma once

#include "host/analysis/distribution.hpp"
#include "host/paths/source_sample.hpp"

namespace hyperball {

class PairCounter {
 public:
  /// `lists` have the lengths, and no distance is above `longest`. `sums` must outlive this object.
  PairCounter(const Lists& lists, const LengthSums& sums, double radius, double longest);

  /// With `exact`, each source's own ball counts. Otherwise the source counts with its weight in each ball that
  /// it is in. Returns the sources' eccentricities in that sense.
  std::vector<double> add_run(std::span<const SourceSample::Source> sources, bool exact);

  PairCounts counts;

 private:
  const LengthSums& sums_;
  double radius_;
};

}  // namespace hyperball
