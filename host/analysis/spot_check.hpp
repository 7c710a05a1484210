// Measures the error of estimates by exact searches from random nodes.
#pragma once

#include "host/analysis/distance_measures.hpp"

namespace hyperball {

/// `estimates` has a column for each distance measure, with a row for every node. Sets the record's two errors,
/// and adds a line for each measure to its details.
void spot_check(const DistanceMeasures& measures, MeasureColumns& estimates, std::uint64_t count,
                bool names_radius, const NodeSearch& search, RunRecord& record);

}  // namespace hyperball
