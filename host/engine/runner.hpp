// A back end on its device, carrying out one pass at a time.
#pragma once

#include <memory>

#include "host/engine/checkpoint.hpp"
#include "host/engine/partition.hpp"
#include "host/engine/planner.hpp"
#include "kernels/cpu/balls/ball_growth.hpp"

namespace hyperball {

class Runner {
 public:
  /// One for each of `gatherers`, which are as many as the placement has runners. `problem` is local to
  /// `partition`. If some rank's GPUs turn out to be too small, every rank gets none and must plan again; that
  /// rank's `request` then says so.
  static std::vector<Runner> make(const BallProblem& problem, std::span<Gatherer* const> gatherers,
                                  const Placement& placement, BallRequest& request, Partition& partition,
                                  const Context& context);

  /// Goes on from `state`, which the caller clears between passes. `after_round` may read the rows of the
  /// `watched` nodes, and the rest of the state unless the back end is `ahead`. With `before_end`, as in
  /// `Hooks`, it never is.
  void run(const Pass& pass, const Stop& stop, const std::function<void()>& after_round,
           std::span<const Node> watched = {}, const std::function<void()>& before_end = {});
  /// Saves or loads the pass under way, from round 1 on, with the gatherer's `scores`.
  void transfer(Archive& archive, const Pass& pass, const ScoreColumns& scores);

  [[nodiscard]] BallBackend& counters() const { return *backend_; }

  PassState state;

 private:
  Runner(BallProblem problem, Gatherer& gatherer, Partition& partition);
  void transfer_rows(Archive& archive);

  BallProblem problem_;
  Gatherer& gatherer_;
  Partition& partition_;
  std::unique_ptr<cpu::RowLog> log_;
  std::unique_ptr<BallBackend> backend_;
};

}  // namespace hyperball
