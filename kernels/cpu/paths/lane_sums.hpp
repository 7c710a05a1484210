// Sums over the distances of a sweep: for each source over the nodes, or for each node over a sample of
// sources. Neither depends on the instruction set.
#pragma once

#include "kernels/cpu/paths/discount_table.hpp"
#include "kernels/cpu/paths/phast.hpp"

namespace hyperball::cpu {

/// Keeps its rounding errors, so that the order of the terms hardly ever shows and like nodes score alike.
struct LaneSum {
  LaneRow rounded{};
  LaneRow errors{};

  [[nodiscard]] double operator[](std::size_t lane) const { return rounded[lane] + errors[lane]; }
};

/// Each source's sums over the nodes within `rim`. It is among them, at distance 0.
struct SourceSums {
  double rim = 0;
  const double* weights = nullptr;  ///< By the network's numbers; null if all are 1.
  bool with_inverses = false;
  const DiscountTable* discount = nullptr;

  LaneSum inverses = {};
  LaneSum discounted = {};
  LaneRow distances = {};
  LaneRow weight = {};
  LaneRow furthest = {};

  void add(const SweptBlock& block, Simd simd);
};

/// What the sources of a batch add to the estimates of the nodes. Sources 2i and 2i + 1 are a pair, from
/// neighbouring strata. Arrays are by the network's numbers.
struct SampleBatch {
  enum class Term : std::uint8_t { inverse, distance, one, discount };

  Simd simd;
  std::array<double, sweep_pairs> weights;  ///< Of each stratum of a pair; 0 where there is none.
  const double* horizons;  ///< A source counts as no nearer than this. A node with an infinite one is left out.
  const DiscountTable* discount;

  /// Unless `spreads` is null, it gets the squared differences within the pairs.
  void add(const SweptBlock& block, Term term, double* sums, double* spreads) const;
  /// Counts the sources that reach each node. Where only one of a pair does, the pair adds to the covariance of
  /// the terms `distance` and `one`.
  void add_hits(const SweptBlock& block, std::uint32_t* hits, double* covariances) const;
};

}  // namespace hyperball::cpu
