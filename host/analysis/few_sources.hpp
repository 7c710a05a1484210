// Exact distance measures by arcs from a handful of sources: a breadth-first search from each.
//
// A round of the counters reads the whole list of every node that a source comes near. That pays only once many
// sources share it.
#pragma once

#include "host/analysis/distance_measures.hpp"

namespace hyperball {

/// Whether the sources are that few, the searches fit in memory, and no option asks for the counters.
bool suits_plain_searches(const DistanceMeasures& within, const Context& context);

/// The columns of all nodes, for each of `radii`, which are those of one task.
MeasureColumns search_from_few(std::span<const DistanceMeasures> radii, const Context& context,
                               RunRecord& record);

}  // namespace hyperball
