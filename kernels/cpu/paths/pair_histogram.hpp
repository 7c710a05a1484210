// Counts the pairs of a sweep by their distance. The counts do not depend on the instruction set.
#pragma once

#include <bit>

#include "kernels/common/portable.hpp"
#include "kernels/cpu/paths/phast.hpp"

namespace hyperball::cpu {

/// Bins whose width is at most a 256th of their distances: a bin is a double without its low bits.
struct FineBins {
  static constexpr unsigned dropped_bits = 44;
  /// Steps are finer from this one on.
  static constexpr std::size_t useful_steps = 256;

  double least = 0;  ///< Any lower distance falls into bin 0 as well.

  [[nodiscard]] std::size_t of(double distance) const {
    return (bits_of(std::max(distance, least)) >> dropped_bits) - (bits_of(least) >> dropped_bits);
  }
  [[nodiscard]] double start(std::size_t bin) const {
    return std::bit_cast<double>(((bits_of(least) >> dropped_bits) + bin) << dropped_bits);
  }
};

/// Where the pairs at a distance are counted: in a step, and in the first steps also in a bin.
struct PairPlaces {
  double steps_per_length;
  FineBins bins;  ///< There are none if `least` is 0.

  [[nodiscard]] std::size_t step(double distance) const {
    return distance > 0 ? static_cast<std::int64_t>(distance * steps_per_length) + 1 : 0;
  }
  [[nodiscard]] bool has_bins(std::size_t step) const {
    return bins.least > 0 && step > 0 && step <= FineBins::useful_steps;
  }
};

struct PairHistogram {
  /// Neighbouring lanes mostly add to the same place. With one count there, each would wait for the one before.
  static constexpr std::size_t copies = 4;

  PairPlaces places;
  const double* node_weights;  ///< By the network's numbers; null if all are 1.
  LaneRow<double> source_weights = {};
  std::array<Node, sweep_lanes<double>> sources = {};  ///< By lane. A source makes no pair with itself.

  // The copies of each count lie side by side.
  std::vector<double> steps = {};
  std::vector<double> bins = {};

  /// Counts the distances up to `longest`, which does not fall from one block to the next.
  void add(const SweptNodes<double>& block, double longest, Simd simd);
};

}  // namespace hyperball::cpu
