// When distances by arcs leave the counters for a contraction hierarchy.
#pragma once

#include "host/analysis/distance_measures.hpp"

namespace hyperball {

struct HierarchyUse {
  std::uint64_t nodes;  ///< Whose scores are wanted.
  bool distribution;
};

/// What asks for something that only the counters have.
std::optional<std::string> needs_counters(const BallOptions& options, const Context& context);

/// Whether a hierarchy is worth a try: the counters would take hundreds of
/// rounds, and the options need nothing that only they have. If only an option stands in the way, the record
/// names it. On other graphs this takes next to no time.
bool suits_hierarchy(const DistanceTask& task, const HierarchyUse& use, const Context& context,
                     RunRecord& record);

}  // namespace hyperball
