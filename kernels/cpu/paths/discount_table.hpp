// A user's discount at the starts of narrow bins, since a call for each pair would cost more than the sweep.
#pragma once

#include <bit>
#include <cmath>
#include <functional>
#include <vector>

#include "kernels/common/portable.hpp"

namespace hyperball::cpu {

class DiscountTable {
 public:
  /// No distance is above `longest`.
  DiscountTable(std::function<double(double)> discount, double longest)
      : discount_(std::move(discount)), first_(bits_of(std::ldexp(longest, -octaves)) >> low_bits) {
    for (std::uint64_t bin = first_; bin <= (bits_of(longest) >> low_bits) + 1; ++bin) {
      values_.push_back(discount_(std::bit_cast<double>(bin << low_bits)));
      if (std::isfinite(values_.back())) continue;
      values_.clear();
      first_ = bin + 1;
    }
  }

  /// Whole distances up to 8,192 start a bin.
  [[nodiscard]] double exact(double distance) const {
    return (bits_of(distance) & low_mask) == 0 ? interpolated(distance) : discount_(distance);
  }
  /// A smooth discount is off by about a part in 10^8.
  [[nodiscard]] double interpolated(double distance) const {
    const std::uint64_t bin = (bits_of(distance) >> low_bits) - first_;
    if (bin >= values_.size() || bin + 1 == values_.size()) [[unlikely]]
      return discount_(distance);
    const double part = to_double(bits_of(distance) & low_mask) / (low_mask + 1);
    return values_[bin] + part * (values_[bin + 1] - values_[bin]);
  }

 private:
  static constexpr int octaves = 32;
  static constexpr unsigned low_bits = 40;
  static constexpr std::uint64_t low_mask = (std::uint64_t{1} << low_bits) - 1;

  std::function<double(double)> discount_;
  std::uint64_t first_;
  std::vector<double> values_;
};

}  // namespace hyperball::cpu
