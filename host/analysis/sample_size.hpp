// How many sources an estimate from searches takes, and how far each node's own short search goes.
#pragma once

#include "host/analysis/distance_task.hpp"
#include "kernels/cpu/paths/hierarchy.hpp"

namespace hyperball {

struct SampleSize {
  std::uint32_t sources;
  std::uint32_t most_sources;  ///< Where `SourceSample` sees a need for more.
  std::uint32_t near_nodes;
};

/// Of a run: those that the user named, or else those that it takes without a hierarchy.
std::uint32_t plain_sources(const DistanceTask& task);
/// The single searches whose time a hierarchy may take for all runs.
double worth_in_searches(const DistanceTask& task);
/// `hierarchy` may be null.
SampleSize sample_size(const DistanceTask& task, const cpu::Hierarchy* hierarchy, bool for_distribution);

}  // namespace hyperball
