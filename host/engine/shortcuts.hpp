// The ways to do less work that a job takes before its first pass. They follow from the graph, the options and
// the counter, and not from the device, the threads or the ranks, so those do not change the output.
#pragma once

#include <memory>

#include "host/engine/planner.hpp"
#include "host/engine/source_numbers.hpp"
#include "host/engine/twin_groups.hpp"

namespace hyperball {

struct Shortcuts {
  CounterType counter = CounterType::automatic;  ///< The plan's, or the exact one if each component fits a row.
  std::optional<SourceNumbers> sources = {};
  std::unique_ptr<TwinGroups> groups = {};
  bool small_balls = false;    ///< Whether they are searched after the first run.
  bool only_weighted = false;  ///< Whether `sources` leaves out the senders of weight 0.
  bool equal_weights = false;  ///< Whether the others all weigh 1, so that counting their bits weighs them.

  /// For a checkpoint's options.
  [[nodiscard]] std::string words() const;
};

/// Whether a job can leave nodes of weight 0 out of its batches, unless it was begun otherwise.
bool skips_weightless(const BallRequest& request);

/// `plain` is the placement of the job without them. If that leaves too little memory, their arrays go to
/// temporary files; if those fail, there are none, and a notice says so. A job that resumes takes only those
/// that it began with. In a cluster all ranks get the same.
Shortcuts find_shortcuts(const BallGraph& graph, IndexedSet senders, const BallRequest& request,
                         const Placement& plain, const Context& context);

}  // namespace hyperball
