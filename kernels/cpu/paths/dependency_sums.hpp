// For each node or edge, the sum over sources of their dependency on it, and if wanted the sum of its square.
//
// The sums are in fixed point, with 62 bits after the point. Integer addition is associative, so threads can
// take sources in any order and still arrive at the same bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "hyperball/node.hpp"
#include "kernels/common/buffer.hpp"

namespace hyperball {

class DependencySums {
 public:
  DependencySums(Node nodes, bool squares) : DependencySums(nodes, nodes, squares) {}
  DependencySums(std::size_t items, Node nodes, bool squares)
      : stride_(squares ? 2 : 1), sums_(items * stride_), nodes_(static_cast<double>(nodes)) {}
  static double bytes(std::uint64_t items, bool squares) {
    return static_cast<double>(items) * (squares ? 32 : 16);
  }

  [[nodiscard]] bool has_squares() const { return stride_ == 2; }

  void prefetch(std::size_t item) const { __builtin_prefetch(&sums_[item * stride_]); }
  void add(std::size_t item, double dependency) { sums_[item * stride_] += to_fixed(dependency); }
  /// A dependency is below the number of nodes, so its square is kept in that unit.
  void add_square(std::size_t item, double square) { sums_[item * stride_ + 1] += to_fixed(square / nodes_); }

  /// Moves the sums of one item of `other` to one here.
  void take_one(DependencySums& other, std::size_t from, std::size_t to) {
    for (std::size_t i = 0; i < stride_; ++i)
      sums_[to * stride_ + i] += std::exchange(other.sums_[from * stride_ + i], 0);
  }

  [[nodiscard]] double sum(std::size_t item) const { return static_cast<double>(sums_[item * stride_]) / one; }
  [[nodiscard]] double squares(std::size_t item) const {
    return static_cast<double>(sums_[item * stride_ + 1]) / one * nodes_;
  }

 private:
  __extension__ using Fixed = __int128;
  static constexpr double one = 0x1p62;

  static Fixed to_fixed(double value) {
    const auto whole = static_cast<std::int64_t>(value);
    return (Fixed{whole} << 62U) + static_cast<std::int64_t>((value - static_cast<double>(whole)) * one);
  }

  std::size_t stride_;
  Buffer<Fixed> sums_;
  double nodes_;
};

}  // namespace hyperball
