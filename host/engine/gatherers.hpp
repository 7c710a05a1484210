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

  void attach(BallProblem& problem) override;
  void begin(const Pass& pass, BallBackend& counters) override;
  [[nodiscard]] Round round(std::uint64_t number) const override { return sums_.round(number, correction_); }
  double gather(const Round& round, const RoundReport& report) override;
  void end(BallBackend& counters) override;

  ScoreColumns scores;  ///< Of the pass that ended last.

 private:
  const SumSet& sums_;
  const BallProblem& whole_;
  Twins twins_;  ///< Of the local problem.
  double correction_ = 0;
  bool used_ = false;
};

/// Over the nodes that each source of a batched counter reaches. Distances count from each source's own start.
class SumsBySource final : public Gatherer {
 public:
  /// Each of `sources` starts after so many rounds as `waits` says. In `whole`, those that wait have no number.
  /// The arguments must outlive this object.
  SumsBySource(const SumSet& sums, const BallProblem& whole, const Partition& partition,
               std::span<const Node> sources, std::span<const std::uint32_t> waits);

  void attach(BallProblem& problem) override { problem.arrivals = arrivals_; }
  void begin(const Pass& pass, BallBackend& counters) override;
  [[nodiscard]] bool sources_wait(std::uint64_t number) const override {
    return number <= longest_wait_ + 1 && longest_wait_ > 0;
  }
  void start_late_sources(const Round& round, BallBackend& counters, RoundReport& report) override;
  [[nodiscard]] Round round(std::uint64_t number) const override { return sums_.round(number, 0); }
  double gather(const Round& round, const RoundReport& report) override;

  std::vector<NodeSums> found;                ///< By source.
  std::vector<std::vector<double>> profiles;  ///< Likewise the arrivals of each round, unless it is left empty.

 private:
  const SumSet& sums_;
  const Partition& partition_;
  const AnyCounter& counter_;
  std::span<const Node> sources_;
  std::span<const std::uint32_t> waits_;
  std::vector<Round> by_distance_;
  std::vector<std::uint64_t> arrivals_;
  Pass pass_;
  std::size_t batch_size_ = 0;
  std::uint64_t longest_wait_ = 0;  ///< In the batch.
};

}  // namespace hyperball
