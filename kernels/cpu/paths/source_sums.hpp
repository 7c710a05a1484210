// Each source's exact sums over the nodes of a sweep. They do not depend on the instruction set.
#pragma once

#include "kernels/cpu/paths/discount_table.hpp"
#include "kernels/cpu/paths/phast.hpp"

namespace hyperball::cpu {

/// Can keep its rounding errors, so that the order of the terms hardly ever shows and like nodes score alike.
struct LaneSum {
  LaneRow<double> rounded{};
  LaneRow<double> errors{};

  [[nodiscard]] double operator[](std::size_t lane) const { return rounded[lane] + errors[lane]; }
};

/// Each source's sums over the nodes within `rim`. It is among them, at distance 0.
struct SourceSums {
  double rim = 0;
  const double* weights = nullptr;  ///< By the network's numbers; null if all are 1.
  /// Keeping their rounding errors adds about half to the time of a sweep.
  enum class Inverses : std::uint8_t { none, plain, with_errors } of_inverses = Inverses::none;
  bool with_distances = false;  ///< And their squares and the weight.
  const DiscountTable* discount = nullptr;

  LaneSum inverses = {};
  LaneSum discounted = {};
  LaneRow<double> distances = {};
  LaneRow<double> squares = {};  ///< Of the distances.
  LaneRow<double> weight = {};
  LaneRow<double> furthest = {};

  void add(const SweptNodes<double>& block, Simd simd);
};

}  // namespace hyperball::cpu
