// The engine's input.
#pragma once

#include "host/engine/hyperball.hpp"
#include "host/engine/sums.hpp"
#include "hyperball/plan.hpp"

namespace hyperball {

/// The sources that an exact batch of the default width holds.
constexpr std::uint64_t batch_sources = 2048;

/// The arcs along which balls grow.
struct BallGraph {
  Lists predecessors;
  Lists successors;
  std::uint64_t bytes = 0;  ///< The memory that the graph holds.
  Node zones = 0;           ///< As in `GraphData`. Only searches by length heed them.

  [[nodiscard]] bool directed() const { return !predecessors.same_as(successors); }
  [[nodiscard]] BallGraph reversed() const { return {successors, predecessors, bytes, zones}; }
};

struct BallRequest {
  SumSet sums;
  CounterType counter = CounterType::automatic;  ///< To be chosen by the caller.
  std::uint32_t registers = 0;                   ///< 0: as many as the default row holds and memory allows.
  std::uint32_t runs = 1;
  std::optional<double> error;  ///< Add runs until the caller's gauge shows at most this.
  std::uint64_t seed = 0;
  Stop stop;
  std::span<const std::uint64_t> node_weights;
  std::string checkpoint;
  double checkpoint_seconds = 0;
  bool spill = false;
  /// Takes the counter's place if only it fits in memory, or if the checkpoint was begun with it.
  std::optional<CounterType> stand_in;
  bool automatic = false;  ///< Whether the user named no counter, so that exact scores may replace estimates.
  /// Whether only sums are wanted, and no longest distances. Batches then need no bit for a node of weight 0.
  bool only_weighted = false;
  bool on_cpu = false;  ///< Set when the GPUs have failed to give the memory that was planned.
};

/// Notes how the engine works: in a job, or in searches if there has been no job.
inline void record_plan(const Plan& plan, std::uint32_t runs, RunRecord& record) {
  record.device = plan.device;
  record.counter = name(plan.counter);
  record.registers = plan.registers;
  record.runs = runs;
  record.expected_error = traits(plan.counter).deviation(plan.registers, runs);
}

}  // namespace hyperball
