// The tile, a stretch of a row held in vectors, and the step from its tally to a count.
//
// Highway includes this once for each instruction set, hence the guard that toggles.
#if defined(HYPERBALL_TILE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HYPERBALL_TILE_INL
#undef HYPERBALL_TILE_INL
#else
#define HYPERBALL_TILE_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <cstring>

#include "kernels/cpu/balls/counters-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {

/// Adds up the even lanes, and the odd ones.
template <class D>
HWY_INLINE void store_pair(D d, hn::Vec<D> pairs, PackedTally& tally) {
  if constexpr (hn::MaxLanes(d) == 2) {
    hn::StoreU(pairs, d, &tally.sum);
  } else {
    const hn::Half<D> half;
    store_pair(half, hn::Add(hn::LowerHalf(half, pairs), hn::UpperHalf(half, pairs)), tally);
  }
}

/// A loop of its own, which the compiler turns into vector instructions. An estimate is a long chain of steps,
/// and the narrow type of `settles` makes the compiler interleave those of several vectors.
template <class C>
HWY_NOINLINE void estimate_all(const C& typed, const PackedTally* HWY_RESTRICT tallies, std::size_t count,
                               double* HWY_RESTRICT counts, std::uint16_t* HWY_RESTRICT settles) {
  const C counter = typed;
  if constexpr (Settling<C>) {
    if (std::all_of(tallies, tallies + count,
                    [&](PackedTally tally) { return counter.is_settled(tally.unpacked()); })) {
      for (std::size_t i = 0; i < count; ++i) counts[i] = counter.estimate_settled(tallies[i].unpacked());
      std::fill_n(settles, count, 0);
      return;
    }
  }
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    counts[i] = counter.estimate(tallies[i].unpacked());
    if constexpr (Settling<C>) settles[i] = counter.settles(tallies[i].unpacked()) ? 1 : 0;
  }
}

template <Settling C>
HWY_NOINLINE void settle_row(std::uint8_t* row, std::size_t row_bytes) {
  for (std::size_t offset = 0; offset < row_bytes; offset += 4) {
    std::uint32_t word = 0;
    std::memcpy(&word, row + offset, 4);
    word = C::settled(word);
    std::memcpy(row + offset, &word, 4);
  }
}

/// `vectors` vectors of `vector_bytes` each.
template <class C, std::size_t vector_bytes, std::size_t vectors>
class Tile {
 public:
  using Type = C;
  static constexpr std::size_t bytes = vector_bytes * vectors;
  using Bytes = hn::CappedTag<std::uint8_t, vector_bytes>;
  using Vector = hn::Vec<Bytes>;
  using Sums = VectorTally<Bytes>;

  // NEON's vectors need a constructor compiled for this instruction set, which an implicit one is not.
  HWY_INLINE Tile() {}

  HWY_INLINE void load(const std::uint8_t* row) {
    for (std::size_t i = 0; i < vectors; ++i) Own::split(hn::Load(Bytes(), row + i * vector_bytes), parts_[i]);
    merged_ = false;
  }

  HWY_INLINE void merge(const std::uint8_t* row) {
    for (std::size_t i = 0; i < vectors; ++i) Own::merge(parts_[i], hn::Load(Bytes(), row + i * vector_bytes));
    merged_ = true;
  }

  HWY_INLINE void store(std::uint8_t* row) const {
    for (std::size_t i = 0; i < vectors; ++i) hn::Store(value(i), Bytes(), row + i * vector_bytes);
  }

  HWY_INLINE void stream(std::uint8_t* row) const {
    for (std::size_t i = 0; i < vectors; ++i) hn::Stream(value(i), Bytes(), row + i * vector_bytes);
  }

  [[nodiscard]] HWY_INLINE bool differs(const std::uint8_t* row) const {
    Vector difference = hn::Zero(Bytes());
    for (std::size_t i = 0; i < vectors; ++i) {
      difference = hn::Or(difference, hn::Xor(value(i), hn::Load(Bytes(), row + i * vector_bytes)));
    }
    return !hn::AllTrue(Bytes(), hn::Eq(difference, hn::Zero(Bytes())));
  }

  /// Calls `use.template operator()<T>()` with the quickest tile T for a union that starts from `row`.
  template <std::size_t least_row = bytes, class Use>
  static HWY_INLINE auto starting_from(const std::uint8_t* row, std::size_t row_bytes, Use use) {
    // For a narrow row, a branch would cost more than it saves.
    if constexpr (Settling<C> && bytes > narrow_row) {
      Vector all = hn::Load(Bytes(), row);
      for (std::size_t offset = 0; offset < row_bytes; offset += bytes) {
        for (std::size_t i = 0; i < vectors; ++i)
          all = hn::And(all, hn::Load(Bytes(), row + offset + i * vector_bytes));
      }
      if (SimdCounter<Settled<C>>::holds(Bytes(), all))
        return use.template
        operator()<Tile<Settled<C>, vector_bytes, std::min<std::size_t>(8, least_row / vector_bytes)>>();
    }
    return use.template operator()<Tile>();
  }

  static HWY_INLINE void prefetch(const std::uint8_t* row) {
    for (std::size_t line = 0; line < bytes; line += 64) __builtin_prefetch(row + line);
  }

  static HWY_INLINE Sums no_sums() { return {hn::Zero(Words<Bytes>()), hn::Zero(Words<Bytes>())}; }

  HWY_INLINE void tally(const TallyTables& tables, Sums& sums) const {
    Vector row[vectors];
    for (std::size_t i = 0; i < vectors; ++i) row[i] = value(i);
    Own::tally(Bytes(), row, tables, sums);
  }

  static HWY_INLINE PackedTally total(const Sums& sums) {
    const Words<Bytes> d;
    PackedTally tally;
    store_pair(
        d, hn::Add(hn::InterleaveLower(d, sums.sum, sums.fine), hn::InterleaveUpper(d, sums.sum, sums.fine)),
        tally);
    return tally;
  }

 private:
  using Own = SimdCounter<C>;

  [[nodiscard]] HWY_INLINE Vector value(std::size_t i) const {
    return merged_ ? Own::combine(parts_[i]) : parts_[i][0];
  }

  Vector parts_[vectors][Own::accumulators];
  bool merged_ = false;
};

/// The widest tile whose accumulators fit the vector registers. Without vectors, one small tile serves.
template <class C>
constexpr std::size_t widest_tile =
    HWY_TARGET == HWY_EMU128
        ? 16
        : std::min<std::size_t>(256,
                                HWY_MAX_BYTES*(HWY_TARGET == HWY_AVX2 && SimdCounter<C>::accumulators > 1 ? 4
                                                                                                          : 8));

template <class C, std::size_t bytes, std::size_t vector_bytes = std::min<std::size_t>(bytes, HWY_MAX_BYTES)>
using TileOf = Tile<C, vector_bytes, bytes / vector_bytes>;

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
