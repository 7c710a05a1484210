// The two things that are gathered from rounds: sums for every node, or sums for every source.
#pragma once

#include "host/engine/partition.hpp"
#include "kernels/balls/ball_setup.hpp"

namespace hyperball {

/// Over the sources in each node's ball. The back end adds them up as it merges.
class SumsByNode final : public Gatherer {
 public:
  /// `whole` is the whole graph's problem. It must outlive this object, like `sums`.
  SumsByNode(const SumSet& sums, const BallProblem& whole, ScoreColumns zeros)
      : scores(std::move(zeros)), sums_(sums), whole_(whole) {}

  void attach(BallProblem& problem) override { problem.scores = scores.view(); }
  void begin(const Pass& pass, BallBackend& counters) override;
  [[nodiscard]] Round round(std::uint64_t number) const override { return sums_.round(number, correction_); }
  double gather(const Round&, const RoundReport& report) override {
    return report.growth.value(whole_.counter);
  }
  void end(BallBackend& counters) override;

  ScoreColumns scores;  ///< Of the pass that ended last.

 private:
  const SumSet& sums_;
  const BallProblem& whole_;
  double correction_ = 0;
  bool used_ = false;
};

/// Over the nodes that each source of a batched counter reaches.
class SumsBySource final : public Gatherer {
 public:
  SumsBySource(const SumSet& sums, const BallProblem& whole, const Partition& partition, std::size_t sources);

  void attach(BallProblem& problem) override { problem.arrivals = arrivals_; }
  void begin(const Pass& pass, BallBackend& /*counters*/) override { first_source_ = pass.first_source; }
  [[nodiscard]] Round round(std::uint64_t number) const override { return sums_.round(number, 0); }
  double gather(const Round& round, const RoundReport& report) override;

  std::vector<NodeSums> found;                ///< By sender number.
  std::vector<std::vector<double>> profiles;  ///< Likewise the arrivals of each round, unless it is left empty.

 private:
  const SumSet& sums_;
  const Partition& partition_;
  std::size_t registers_;
  std::vector<std::uint64_t> arrivals_;
  std::size_t first_source_ = 0;
};

}  // namespace hyperball
