// Chooses the width of the rows, the runs and the device for a job, so that it fits its memory.
#pragma once

#include <vector>

#include "host/base/gpus.hpp"
#include "host/engine/checkpoint.hpp"
#include "host/engine/request.hpp"
#include "hyperball/plan.hpp"

namespace hyperball {

/// The graph, and the memory that a gatherer and its caller need beside the rows.
struct Demand {
  GraphSize held;              ///< What this process holds: in a cluster, its share.
  std::uint64_t sources = 0;   ///< The senders that the passes must cover.
  bool side_by_side = false;   ///< Whether several passes may be under way at once.
  unsigned score_columns = 0;  ///< Of one pass.
  // For each node:
  std::uint64_t total_bytes = 0;   ///< If there are several passes.
  std::uint64_t spread_bytes = 0;  ///< Beside those, if there are several runs.
  std::uint64_t kept_bytes = 0;    ///< Throughout.
  std::uint64_t result_bytes = 0;  ///< Once the rows have been freed.
  // If the nodes held are groups of twins:
  std::uint64_t original_nodes = 0;
  std::uint64_t members = 0;
  /// Whether the job fitted before its shortcuts. They add at most a few bits a node, for which it is not
  /// refused.
  bool has_fitted = false;
  Split split = Split::none;     ///< Among the ranks.
  std::uint32_t widest_row = 0;  ///< Unless it is 0, an earlier choice of narrowed rows that still holds.
};

/// For sums by node.
Demand demand_of_job(const GraphSize& held, std::uint64_t senders, const BallRequest& request);

struct Placement {
  Plan plan;
  std::uint64_t passes = 1;   ///< Runs or batches; the least number, if runs are added to meet an error.
  std::uint32_t parts = 1;    ///< The passes that make up one of the runs asked for; see `Pass`.
  std::vector<GpuInfo> gpus;  ///< Empty for the CPU.
  std::size_t runners = 1;    ///< Passes under way at once: one for each GPU, or for each thread.
  bool scheduled = false;     ///< See `cpu::make_ball_backend`.
  bool anchored = false;      ///< See `anchor_ball`. It pays where runs are averaged.
  std::uint64_t least_gpu_bytes = 0;
  std::uint64_t version = newest_checkpoint_version;  ///< Of the method: a checkpoint goes on as it began.
  bool gpu_searches = false;  ///< Whether the first GPU has room to help order the senders.
};

// For a checkpoint's options.
constexpr std::string_view rowless_words = ", sinks without rows";
constexpr std::string_view passes_words = ", shared passes";

/// How the ranks are to share a job. `whole` holds all of the graph, and `share` is what this rank would hold
/// of it if they shared out the nodes. All ranks call this, and get the same.
Split choose_split(const Demand& whole, const GraphSize& share, const BallRequest& request,
                   const Context& context);

/// In a cluster every rank calls this, and all get the same registers and runs.
Placement place(const Demand& demand, const BallRequest& request, const Context& context);

}  // namespace hyperball
