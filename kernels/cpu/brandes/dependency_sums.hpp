// For each node or arc, the sum of what the sources credit it with, and if wanted a sum of squares.
//
// The sums are in fixed point. Integer addition is associative, so threads can take sources in any order and
// still arrive at the same bytes. Callers scale the weights so that all pairs together weigh at most 1. That
// leaves 124 bits after the point, whatever the weights were.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/common/buffer.hpp"

namespace hyperball::cpu {

class DependencySums {
 public:
  DependencySums(std::size_t items, bool squares) : stride_(squares ? 2 : 1), sums_(items * stride_) {}
  static double bytes(std::uint64_t items, bool squares) {
    return static_cast<double>(items) * (squares ? 32 : 16);
  }

  [[gnu::always_inline]] void prefetch(std::size_t item) const { __builtin_prefetch(&sums_[item * stride_]); }
  void add(std::size_t item, double value) { sums_[item * stride_] += to_fixed(value); }
  void add_square(std::size_t item, double square) { sums_[item * stride_ + 1] += to_fixed(square); }
  void add(std::size_t item, const DependencySums& other) {
    for (std::size_t i = item * stride_; i < (item + 1) * stride_; ++i) sums_[i] += other.sums_[i];
  }

  [[nodiscard]] double sum(std::size_t item) const { return to_real(sums_[item * stride_]); }
  [[nodiscard]] double squares(std::size_t item) const { return to_real(sums_[item * stride_ + 1]); }

 private:
  __extension__ using Fixed = __int128;

  static Fixed to_fixed(double value) {
    value *= 0x1p61;
    const auto high = static_cast<std::int64_t>(value);
    return (Fixed{high} << 63U) + static_cast<std::int64_t>((value - static_cast<double>(high)) * 0x1p63);
  }
  static double to_real(Fixed value) { return static_cast<double>(value) * 0x1p-124; }

  std::size_t stride_;
  Buffer<Fixed> sums_;
};

}  // namespace hyperball::cpu
