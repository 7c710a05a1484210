// The passes of HyperBall that give every node its sums: how many, on which runners, and their checkpoints.
#pragma once

#include <deque>

#include "host/engine/error_probe.hpp"
#include "host/engine/gatherers.hpp"
#include "host/engine/rowless_sinks.hpp"
#include "host/engine/runner.hpp"
#include "host/engine/shortcuts.hpp"
#include "host/engine/totals.hpp"

namespace hyperball {

class BallJob {
 public:
  /// The mean relative standard error of what the caller wants, given at least two runs.
  using ErrorGauge = std::function<double()>;

  /// Plans the job. The context and the node weights must outlive it.
  BallJob(BallGraph graph, BallRequest request, const Context& context);

  /// Once, before `run`: merges twins and renumbers sources where that pays, and plans again.
  void take_shortcuts();
  /// Runs the job, frees its rows, and adds its work to the record.
  void run(const ErrorGauge& gauge, RunRecord& record);

  [[nodiscard]] const Plan& plan() const { return placement_.plan; }
  [[nodiscard]] const Totals& totals() const { return *totals_; }
  [[nodiscard]] const Partition& partition() const { return partition_; }
  /// Where the totals have the sums of a node, if this rank owns it. A node without predecessors may have none.
  [[nodiscard]] std::optional<Node> entry_of(Node node) const {
    return partition_.owned(shortcuts_.groups ? shortcuts_.groups->entry_of(node) : node);
  }
  /// Those of a node, given its entry.
  [[nodiscard]] NodeSums sums_at(Node entry, Node node) const;
  /// For each run, the pairs at distance 1, 2, ...
  [[nodiscard]] std::vector<std::vector<double>> growth() const;
  /// Whether the node has an entry on no rank, and this rank is the one to give it sums of zero.
  [[nodiscard]] bool scores_unreached(Node node) const {
    return shortcuts_.groups && shortcuts_.groups->entry_of(node) == TwinGroups::no_entry &&
           partition_.rank() == 0;
  }
  /// Whether all sums are exact, and the pairs too.
  [[nodiscard]] bool exact() const { return (batched() && !request_.stop.threshold) || all_searched_ != 0; }
  /// The nodes that searches made exact, if the job makes such searches.
  [[nodiscard]] std::optional<std::uint64_t> small_balls() const {
    return shortcuts_.small_balls ? std::optional(small_balls_) : std::nullopt;
  }
  /// About the least share of a ball that one run's count can tell from nothing; 0 if counts are exact.
  [[nodiscard]] double resolution() const { return exact() ? 0 : resolution_; }
  /// Raises the variances of an estimate to those that rounding weights to slots can cause, which its row does
  /// not show.
  void doubt_rounding(NodeSums& sums) const;
  /// Null unless the job is one run, made from its start to its end, of a counter that rates itself.
  [[nodiscard]] const ErrorProbe* probe() const { return probes_.empty() ? nullptr : &probes_.front(); }

 private:
  [[nodiscard]] bool batched() const { return traits(request_.counter).batched; }
  /// Batches leave none.
  [[nodiscard]] std::optional<double> wanted_error() const { return batched() ? std::nullopt : request_.error; }
  [[nodiscard]] bool shares_passes() const { return partition_.split() == Split::passes; }
  /// The pass that a runner of this rank makes in the present wave.
  [[nodiscard]] Pass pass(std::size_t runner) const;
  [[nodiscard]] JobIdentity identity() const;
  [[nodiscard]] Progress progress(const PassState* state) const;
  /// Whether twins that share their scores can differ in weight.
  [[nodiscard]] bool weighs_twins() const { return shortcuts_.groups && !request_.node_weights.empty(); }
  void make_plan();
  /// False if the job must be planned again.
  bool run_as_planned(const ErrorGauge& gauge);
  void make_probes(const BallProblem& whole);
  void run_passes(const ErrorGauge& gauge);
  bool finished(const ErrorGauge& gauge);
  /// Folds one of the passes of a wave, which were made side by side.
  void fold(std::size_t place);
  void run_wave(std::size_t count);
  void run_pass(std::size_t number, const std::function<void()>& after_round,
                const std::function<void()>& before_end = {});

  // In ball_job_pauses.cpp.
  bool resume();
  /// Returns whether the pass of any rank is still `busy`.
  bool pause(const PassState* state, bool busy);
  void save(bool mid_pass);
  void transfer(Archive& archive, bool mid_pass);

  BallGraph graph_;
  BallRequest request_;
  const Context& context_;
  Shortcuts shortcuts_;
  Partition partition_;
  std::uint64_t sources_;  ///< The senders that the passes must cover.
  Placement placement_;
  std::optional<Totals> totals_;
  std::deque<SumsByNode> gatherers_;  ///< One for each runner.
  std::optional<SinkChoice> sinks_;
  std::vector<Runner> runners_;
  ScoreColumns received_;  ///< If ranks share out the passes: the scores of the owned entries in one of them.
  std::optional<Checkpoint> checkpoint_;
  std::optional<double> error_;
  double resolution_ = 0;
  std::uint64_t slot_weight_ = 1;
  std::uint64_t small_balls_ = 0;
  std::uint64_t all_searched_ = 0;  ///< 1 if those are all that have a predecessor.
  std::deque<ErrorProbe> probes_;   ///< None, or one for each runner.
};

}  // namespace hyperball
