// Tells how far off a single run is, from the rows of a few random nodes.
//
// A counter can split the error of a row's count into independent parts. A node's sum is a weighted sum of its
// counts, round by round, so the same weights on the parts give the sum's error, with all that the rounds
// share.
#pragma once

#include <array>
#include <vector>

#include "host/engine/request.hpp"

namespace hyperball {

class ErrorProbe {
 public:
  struct Watched {
    Node node = 0;  ///< Of the original graph.
    NodeSums sums;  ///< Only their variances and covariance.
  };

  /// For a counter that `rates_itself`. `sums` must outlive it. `row_of` gives the local node that has a node's
  /// row, unless another rank owns that.
  ErrorProbe(const BallProblem& whole, const std::function<std::optional<Node>(Node)>& row_of,
             const SumSet& sums, std::uint64_t seed);

  /// Those whose rows it reads.
  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }
  /// Before each pass that it watches. Those are parts of one run.
  void begin(const Pass& pass);
  /// Call it after each round of a pass. Late rounds differ little, so it passes over most of them unless
  /// `last`.
  void look(BallBackend& counters, std::uint64_t round, bool last);
  /// What it has seen. Probes that watched different parts of a run add these up.
  [[nodiscard]] std::span<double> terms() { return sums_by_slot_; }
  [[nodiscard]] std::vector<Watched> findings() const;

 private:
  /// Parts are added up, with random signs, to this many.
  static constexpr std::size_t slots = 128;
  using Parts = std::array<double, slots>;

  /// Where the errors of a node's sum begin in `sums_by_slot_`.
  [[nodiscard]] std::size_t place(std::size_t node, std::size_t sum) const {
    return (node * sums_.sums.size() + sum) * slots;
  }

  AnyCounter counter_;
  const SumSet& sums_;
  std::vector<Node> drawn_;
  std::vector<Node> nodes_;    ///< The local ones that have their rows.
  std::vector<Parts> counts_;  ///< The errors of their counts, at the last look.
  std::vector<double> sums_by_slot_;
  Pass pass_;
  std::vector<double> signs_;
  std::vector<std::uint8_t> rows_;
  std::uint64_t next_round_ = 1;
};

/// Whether an `ErrorProbe` can watch this counter.
bool rates_itself(const AnyCounter& counter);

}  // namespace hyperball
