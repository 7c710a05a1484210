// For each node or arc, the sum of what the sources credit it with, and if wanted a sum of squares.
//
// The sums are in fixed point. Integer addition is associative, so threads, GPUs and ranks can take sources in
// any order and still arrive at the same bytes. Callers scale the weights so that all pairs together weigh at
// most 1. That leaves 124 bits after the point, whatever the weights were.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/common/buffer.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {

__extension__ typedef unsigned __int128 FixedSum;  // nvcc takes no `using` after that word.

HYPERBALL_SHARED FixedSum to_fixed(double value) {
  value *= 0x1p61;
  const auto high = static_cast<std::int64_t>(value);
  return (static_cast<FixedSum>(high) << 63U) +
         static_cast<FixedSum>(static_cast<std::int64_t>((value - static_cast<double>(high)) * 0x1p63));
}

class DependencySums {
 public:
  DependencySums(std::size_t items, bool squares) : stride_(squares ? 2 : 1), sums_(count(items, squares)) {}
  /// Of `all`.
  static std::size_t count(std::size_t items, bool squares) { return items * (squares ? 2 : 1) + 1; }
  static double bytes(std::uint64_t items, bool squares) {
    return to_double(count(items, squares)) * sizeof(FixedSum);
  }

  [[gnu::always_inline]] void prefetch(std::size_t item) const { __builtin_prefetch(&sums_[item * stride_]); }
  void add(std::size_t item, double value) { sums_[item * stride_] += to_fixed(value); }
  void add_square(std::size_t item, double square) { sums_[item * stride_ + 1] += to_fixed(square); }
  void add_stranded(double weight) { all().back() += to_fixed(weight); }

  [[nodiscard]] double sum(std::size_t item) const { return to_real(sums_[item * stride_]); }
  [[nodiscard]] double squares(std::size_t item) const { return to_real(sums_[item * stride_ + 1]); }
  /// In the first radius's sums: the weight of the trips that have no path within the largest radius.
  [[nodiscard]] double stranded() const { return to_real(sums_[sums_.size() - 1]); }
  /// Item by item, each sum before its squares; and last the stranded weight.
  [[nodiscard]] std::span<FixedSum> all() { return sums_; }

 private:
  __extension__ static double to_real(FixedSum value) {
    return static_cast<double>(static_cast<__int128>(value)) * 0x1p-124;
  }

  std::size_t stride_;
  Buffer<FixedSum> sums_;
};

}  // namespace hyperball
