// Rows of lanes: `Reals` in vectors, and `WideCounts` for numbers of paths that those cannot hold.
//
// Lanes mix only in `total` and `pair_sums`, in an order that is the same for every instruction set.
//
// Highway includes this once for each instruction set, hence the guard that toggles.
#if defined(HYPERBALL_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HYPERBALL_ROWS_INL
#undef HYPERBALL_ROWS_INL
#else
#define HYPERBALL_ROWS_INL
#endif

#include <hwy/highway.h>

#include <array>

#include "kernels/brandes/task.hpp"
#include "kernels/cpu/brandes/wide_number.hpp"
#include "kernels/cpu/targets.hpp"

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <std::size_t size>
class Reals {
 public:
  using Real = Reals;
  static constexpr std::size_t lanes = size;
  static constexpr double one_path = unit_of_paths;

  static HWY_INLINE Reals all(double value) {
    return each([&](std::size_t) HYPERBALL_INLINE_LAMBDA { return hn::Set(Tag(), value); });
  }
  static HWY_INLINE Reals load(const void* row) {
    return each([&](std::size_t i) HYPERBALL_INLINE_LAMBDA {
      return hn::Load(Tag(), static_cast<const double*>(row) + i * width);
    });
  }
  HWY_INLINE void store(void* row) const {
    for (std::size_t i = 0; i < parts; ++i) hn::Store(part_[i], Tag(), static_cast<double*>(row) + i * width);
  }

  HWY_INLINE Reals operator+(const Reals& other) const {
    return each([&](std::size_t i) HYPERBALL_INLINE_LAMBDA { return hn::Add(part_[i], other.part_[i]); });
  }
  HWY_INLINE Reals operator*(const Reals& other) const {
    return each([&](std::size_t i) HYPERBALL_INLINE_LAMBDA { return hn::Mul(part_[i], other.part_[i]); });
  }
  HWY_INLINE Reals operator/(const Reals& other) const {
    return each([&](std::size_t i) HYPERBALL_INLINE_LAMBDA { return hn::Div(part_[i], other.part_[i]); });
  }
  [[nodiscard]] HWY_INLINE Reals min(const Reals& other) const {
    return each([&](std::size_t i) HYPERBALL_INLINE_LAMBDA { return hn::Min(part_[i], other.part_[i]); });
  }
  /// This row in some lanes, and `other` in the rest.
  [[nodiscard]] HWY_INLINE Reals in(unsigned set, const Reals& other) const {
    return each([&](std::size_t i)
                    HYPERBALL_INLINE_LAMBDA { return hn::IfThenElse(mask(set, i), part_[i], other.part_[i]); });
  }
  /// The same with 0 in the rest.
  [[nodiscard]] HWY_INLINE Reals in(unsigned set) const {
    return each([&](std::size_t i)
                    HYPERBALL_INLINE_LAMBDA { return hn::IfThenElseZero(mask(set, i), part_[i]); });
  }
  [[nodiscard]] HWY_INLINE LaneSet at_most(const Reals& other) const {
    unsigned set = 0;
    for (std::size_t i = 0; i < parts; ++i) {
      std::uint8_t bits[8] = {};
      hn::StoreMaskBits(Tag(), hn::Le(part_[i], other.part_[i]), bits);
      set |= unsigned{bits[0]} << (i * width);
    }
    return static_cast<LaneSet>(set);
  }

  /// Adds the upper half to the lower until one value is left.
  [[nodiscard]] HWY_INLINE double total() const {
    Reals folded = *this;
    for (std::size_t half = parts / 2; half > 0; half /= 2) {
      for (std::size_t i = 0; i < half; ++i) folded.part_[i] = hn::Add(folded.part_[i], folded.part_[i + half]);
    }
    return total(Tag(), folded.part_[0]);
  }
  /// The sum of each pair in the lower half, and 0 in the upper.
  [[nodiscard]] HWY_INLINE Reals pair_sums() const {
    return each([&](std::size_t i) HYPERBALL_INLINE_LAMBDA {
      return i < parts / 2 ? hn::Add(part_[i], part_[(i + parts / 2) % parts]) : hn::Zero(Tag());
    });
  }
  static HWY_INLINE Reals load_half(const float* half) {
    return each([&](std::size_t i) HYPERBALL_INLINE_LAMBDA {
      return i < parts / 2 ? hn::PromoteTo(Tag(), hn::Load(Floats(), half + i * width)) : hn::Zero(Tag());
    });
  }
  HWY_INLINE void store_half(float* half) const {
    for (std::size_t i = 0; i < parts / 2; ++i)
      hn::Store(hn::DemoteTo(Floats(), part_[i]), Floats(), half + i * width);
  }

  // As counts of paths.
  [[nodiscard]] HWY_INLINE const Reals& real() const { return *this; }
  [[nodiscard]] HWY_INLINE bool overflows() const {
    auto most = part_[0];
    for (std::size_t i = 1; i < parts; ++i) most = hn::Max(most, part_[i]);
    return !hn::AllTrue(Tag(), hn::Le(most, hn::Set(Tag(), most_paths)));
  }

 private:
  using Tag = hn::CappedTag<double, lanes / 2>;
  using Floats = hn::Rebind<float, Tag>;
  static constexpr std::size_t width = hn::MaxLanes(Tag());
  static constexpr std::size_t parts = lanes / width;

  // An implicit one would not be compiled for the instruction set, which NEON's vectors need.
  HWY_INLINE Reals() {}

  template <class Part>
  static HWY_INLINE Reals each(Part part) {
    Reals row;
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < parts; ++i) row.part_[i] = part(i);
    return row;
  }

  static HWY_INLINE auto mask(unsigned set, std::size_t part) {
#if HWY_TARGET == HWY_AVX3
    const std::uint8_t bits[8] = {static_cast<std::uint8_t>(set >> (part * width))};
    return hn::LoadMaskBits(Tag(), bits);
#else
    // Without registers for masks, one load is quicker than spreading the bits.
    HWY_ALIGN static constexpr auto table = [] {
      std::array<std::uint64_t, width << width> masks{};
      for (std::size_t i = 0; i < masks.size(); ++i) masks[i] = 0 - (i / width >> i % width & 1U);
      return masks;
    }();
    const std::uint64_t* const words = &table[(set >> (part * width)) % (1U << width) * width];
    return hn::MaskFromVec(hn::BitCast(Tag(), hn::Load(hn::RebindToUnsigned<Tag>(), words)));
#endif
  }

  template <class D>
  static HWY_INLINE double total(D d, hn::Vec<D> values) {
    if constexpr (hn::MaxLanes(d) == 1) {
      return hn::GetLane(values);
    } else {
      const hn::Half<D> half;
      return total(half, hn::Add(hn::LowerHalf(half, values), hn::UpperHalf(half, values)));
    }
  }

  hn::Vec<Tag> part_[parts];
};

class WideCounts {
 public:
  static constexpr std::size_t lanes = wide_lanes;
  using Real = Reals<lanes>;
  static constexpr double one_path = 1;

  explicit WideCounts(const Real& reals) {
    HWY_ALIGN double values[lanes];
    reals.store(values);
    lane_ = {WideNumber(values[0]), WideNumber(values[1])};
  }
  static WideCounts all(double value) { return {WideNumber(value), WideNumber(value)}; }
  static WideCounts load(const void* row) { return *static_cast<const WideCounts*>(row); }
  void store(void* row) const { *static_cast<WideCounts*>(row) = *this; }

  WideCounts operator+(const WideCounts& other) const {
    return {lane_[0] + other.lane_[0], lane_[1] + other.lane_[1]};
  }
  WideCounts operator*(const WideCounts& other) const {
    return {lane_[0] * other.lane_[0], lane_[1] * other.lane_[1]};
  }
  WideCounts operator/(const WideCounts& other) const {
    return {lane_[0] / other.lane_[0], lane_[1] / other.lane_[1]};
  }
  [[nodiscard]] WideCounts in(unsigned set, const WideCounts& other = all(0)) const {
    return {((set & 1U) != 0 ? *this : other).lane_[0], ((set & 2U) != 0 ? *this : other).lane_[1]};
  }

  [[nodiscard]] Real real() const {
    HWY_ALIGN const double values[lanes] = {static_cast<double>(lane_[0]), static_cast<double>(lane_[1])};
    return Real::load(values);
  }
  static bool overflows() { return false; }

 private:
  WideCounts(WideNumber first, WideNumber second) : lane_{first, second} {}

  std::array<WideNumber, lanes> lane_;
};

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
