// What a round does to a node's scores once its ball has been counted, for the CPU and the GPU alike.
#pragma once

#include <cstdint>

#include "hyperball/node.hpp"
#include "kernels/counters/counter.hpp"

namespace hyperball {

constexpr unsigned max_sums = 4;

/// Columns with one entry for each node.
struct Scores {
  /// The weight of the senders in the node's ball. A sink's own weight is no part of it.
  double* size = nullptr;
  /// The first `sum_count` columns each add up a coefficient times the growth of `size`, round by round.
  double* sums[max_sums] = {};
  unsigned sum_count = 0;
  double* eccentricity = nullptr;  ///< The last round in which the ball surely grew; may be null.
  double* scale = nullptr;         ///< Of the growth after round 1; see `anchor_ball`. May be null.
  const float* shares = nullptr;   ///< If not null, a node's growth counts by this share in the round's total.

  [[nodiscard]] HYPERBALL_SHARED bool empty() const { return size == nullptr; }
  [[nodiscard]] unsigned columns() const {
    return (empty() ? 0 : 1) + sum_count + (eccentricity != nullptr ? 1 : 0) + (scale != nullptr ? 1 : 0);
  }
  /// Calls `visit` with a reference to each pointer that is in use.
  template <class Visit>
  void for_columns(Visit visit) {
    if (!empty()) visit(size);
    for (unsigned i = 0; i < sum_count; ++i) visit(sums[i]);
    if (eccentricity != nullptr) visit(eccentricity);
    if (scale != nullptr) visit(scale);
  }
};

struct Round {
  std::uint64_t number = 0;  ///< From 1.
  double coefficient[max_sums] = {};
  double correction = 0;  ///< A count c stands for c (1 + correction * c). Round 1 has exact sizes.
};

/// Growth added over nodes in fixed point, so that the order does not matter. Each half holds 2^37 terms.
struct GrowthSum {
  static constexpr unsigned half_bits = 26;
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  HYPERBALL_SHARED void add(const Counter& counter, double growth) {
    const auto units = static_cast<std::uint64_t>(static_cast<std::int64_t>(growth * counter.growth_unit));
    high += units >> half_bits;
    low += units & ((1U << half_bits) - 1);
  }
  HYPERBALL_SHARED void add(const GrowthSum& other) {
    high += other.high;
    low += other.low;
  }
  HYPERBALL_SHARED void subtract(const GrowthSum& other) {
    high -= other.high;
    low -= other.low;
  }
  [[nodiscard]] HYPERBALL_SHARED double value(const Counter& counter) const {
    return (to_double(high) * (1U << half_bits) + to_double(low)) / counter.growth_unit;
  }
};

HYPERBALL_SHARED double corrected(const Counter& counter, const Round& round, double count) {
  count *= to_double(counter.slot_weight);
  return smaller(count * (1 + round.correction * count), counter.total);
}

/// Records that the ball of `node` changed and now counts `size`, and returns its growth. A ball never shrinks
/// and never outgrows the graph, whatever the estimate says.
HYPERBALL_SHARED double grow_ball(const Counter& counter, const Scores& scores, const Round& round, Node node,
                                  double size) {
  const double before = scores.size[node];
  const bool first = round.number == 1;
  const double after = larger(before, first ? smaller(size, counter.total) : corrected(counter, round, size));
  const double growth = (after - before) * (scores.scale != nullptr && !first ? scores.scale[node] : 1);
  scores.size[node] = after;
  if (scores.scale != nullptr && first) scores.scale[node] = 1;
  for (unsigned i = 0; i < max_sums; ++i) {
    if (i < scores.sum_count) scores.sums[i][node] += round.coefficient[i] * growth;
  }
  if (scores.eccentricity != nullptr && (first || size < counter.least_settled))
    scores.eccentricity[node] = larger(scores.eccentricity[node], to_double(round.number));
  return scores.shares != nullptr ? growth * scores.shares[node] : growth;
}

/// Follows round 1, whose sizes are exact, for a row that has changed and counts `count`.
///
/// Say that a ball of 300 has a row that counts 310. If it gains a node, the row may count 311, and the growth
/// is 1 and not 11. So later counts are measured from this one. Otherwise a count that is too high would show
/// as growth while one that is too low would not, and no number of runs would remove that. The scale lets a
/// full row still come to the total.
HYPERBALL_SHARED void anchor_ball(const Counter& counter, const Scores& scores, const Round& round, Node node,
                                  double count) {
  const double start = corrected(counter, round, count);
  scores.scale[node] =
      start < counter.total ? (counter.total - scores.size[node]) / (counter.total - start) : 0;
  scores.size[node] = start;
}

}  // namespace hyperball
