// A number of at least 0 with a double's precision and an exponent that does not overflow.
//
// Each count of paths needs an exponent of its own: two at the same distance from a source can differ by more
// than the range of a double.
#pragma once

#include <cstdint>
#include <utility>

namespace hyperball::cpu {

/// `digits` * 2^(256 * `scale`). Bytes of 0 are the number 0.
class WideNumber {
 public:
  WideNumber() = default;
  explicit WideNumber(double digits, std::int64_t scale = 0) : digits_(digits), scale_(scale) {
    for (; digits_ > 0x1p128; ++scale_) digits_ *= 0x1p-256;
    for (; digits_ < 0x1p-128 && digits_ > 0; --scale_) digits_ *= 0x1p256;
  }

  /// The number must be below 2^384.
  explicit operator double() const { return digits_ * (scale_ > 0 ? 0x1p256 : scaled_down(-scale_)); }

  friend WideNumber operator+(WideNumber a, WideNumber b) {
    if (a.digits_ == 0) return b;
    if (b.digits_ == 0) return a;
    if (a.scale_ < b.scale_) std::swap(a, b);
    return WideNumber(a.digits_ + b.digits_ * scaled_down(a.scale_ - b.scale_), a.scale_);
  }
  friend WideNumber operator*(WideNumber a, WideNumber b) {
    return WideNumber(a.digits_ * b.digits_, a.scale_ + b.scale_);
  }
  friend WideNumber operator/(WideNumber a, WideNumber b) {
    return WideNumber(a.digits_ / b.digits_, a.scale_ - b.scale_);
  }

 private:
  /// 2^(-256 * `scale`), or 0 where that is too small to change a sum.
  static double scaled_down(std::int64_t scale) { return scale == 0 ? 1 : scale == 1 ? 0x1p-256 : 0; }

  double digits_ = 0;
  std::int64_t scale_ = 0;
};

}  // namespace hyperball::cpu
