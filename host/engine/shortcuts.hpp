// The ways to do less work that a job takes before its first pass. They follow from the graph and the options,
// never from the device, the threads or the memory, so those do not change the output.
#pragma once

#include <memory>

#include "host/engine/exact_sources.hpp"
#include "host/engine/planner.hpp"
#include "host/engine/twin_groups.hpp"

namespace hyperball {

struct Shortcuts {
  /// For the exact counter. If the plan had another, all components are small and exact costs no more.
  std::optional<SourceNumbers> sources;
  std::unique_ptr<TwinGroups> groups;
};

/// `plain` is the placement of the job without them. If that leaves too little memory, their arrays go to
/// temporary files; if those fail, there are none, and a notice says so. In a cluster all ranks get the same.
Shortcuts find_shortcuts(const BallGraph& graph, IndexedSet senders, const BallRequest& request,
                         const Placement& plain, const Context& context);

/// Whether exact scores may replace a job's estimates where they are cheap.
bool may_turn_exact(const BallRequest& request, const Placement& placement);

}  // namespace hyperball
