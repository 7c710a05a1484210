// What the sources of a sweep add to the estimates of the nodes. It does not depend on the instruction set.
//
// Sources 2i and 2i + 1 are a pair from neighbouring strata, and their differences show the error.
#pragma once

#include "kernels/cpu/paths/discount_table.hpp"
#include "kernels/cpu/paths/phast.hpp"

namespace hyperball::cpu {

/// Arrays are by the network's numbers.
struct SampleSums {
  enum class Term : std::uint8_t { inverse, distance, one, discount };

  Simd simd;
  double weight;           ///< Of each source.
  double scale;            ///< As for `Phast`. It is a power of two.
  const double* horizons;  ///< A source counts as no nearer than this. A node with an infinite one is left out.
  const DiscountTable* discount;

  /// Unless `spreads` is null, it gets the squared differences within the pairs.
  void add(const SweptNodes<float>& block, Term term, double* sums, double* spreads) const;
  /// Adds `hit` for each source that reaches a node, until the node has 1.
  void add_hits(const SweptNodes<float>& block, double hit, double* hits) const;
  /// Of the terms `distance` and `one`, from the pairs of which only one source reaches the node.
  void add_covariances(const SweptNodes<float>& block, double* covariances) const;
};

}  // namespace hyperball::cpu
