// One pass of the algorithm, and what it is given. hyperball.cpp explains it.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "kernels/balls/ball_backend.hpp"

namespace hyperball {

/// Reasons to stop while counters still change.
struct Stop {
  std::optional<std::uint64_t> max_distance;
  std::optional<double> threshold;  ///< A round adds less than this share of pairs.
};

/// How far a pass has come. With rounds done, as from a checkpoint, `run_hyperball` goes on from there.
struct PassState {
  std::uint64_t rounds = 0;
  std::uint64_t modified = 0;  ///< In the last round.
  std::uint64_t unions = 0;
  std::vector<double> growth;  ///< The pairs at distance 1, 2, ..., up to the last round with a change.

  void add(const RoundReport& report, double pairs) {
    ++rounds;
    modified = report.modified;
    unions += report.unions;
    if (modified > 0 || pairs > 0) growth.push_back(pairs);
  }
};

/// What is gathered from the rounds. gatherers.hpp has the two kinds.
class Gatherer : public Interface {
 public:
  /// Says where the back end for `problem` leaves what a round finds.
  virtual void attach(BallProblem& problem) = 0;
  virtual void begin(const Pass& pass, BallBackend& counters) = 0;
  [[nodiscard]] virtual Round round(std::uint64_t number) const = 0;
  /// Whether sources may still join before this round, so that a device must not begin it unasked.
  [[nodiscard]] virtual bool sources_wait(std::uint64_t /*number*/) const { return false; }
  /// After a round: adds the sources that start now to their rows. While any wait, the report shows a change.
  virtual void start_late_sources(const Round& /*round*/, BallBackend& /*counters*/, RoundReport& /*report*/) {}
  /// Returns the pairs at the round's distance, or 0 if they are not counted.
  virtual double gather(const Round& round, const RoundReport& report) = 0;
  virtual void end(BallBackend& /*counters*/) {}
};

struct Hooks {
  /// In a cluster: sends modified rows to the ranks that read them, and makes the report that of all ranks.
  std::function<void(RoundReport&)> exchange;
  std::function<void()> after_round;      ///< Progress and checkpoints. It may throw.
  std::function<void()> before_end = {};  ///< The last moment at which the pass can be saved. It may be empty.
};

void run_hyperball(BallBackend& counters, const Pass& pass, const Stop& stop, Gatherer& gatherer,
                   const Hooks& hooks, PassState& state);

}  // namespace hyperball
