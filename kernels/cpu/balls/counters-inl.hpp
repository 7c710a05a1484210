// Each counter's merge and tally in vector instructions.
//
// Highway includes this once for each instruction set, hence the guard that toggles.
#if defined(HYPERBALL_COUNTERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HYPERBALL_COUNTERS_INL
#undef HYPERBALL_COUNTERS_INL
#else
#define HYPERBALL_COUNTERS_INL
#endif

#include <hwy/highway.h>

#include "kernels/cpu/balls/round_job.hpp"

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class D>
using Words = hn::Repartition<std::uint64_t, D>;

/// A `PackedTally` in 64-bit lanes.
template <class D>
struct VectorTally {
  hn::Vec<Words<D>> sum;
  hn::Vec<Words<D>> fine;
};

template <class V>
HWY_INLINE V low_half(V pairs) {
  return hn::And(pairs, hn::Set(hn::DFromV<V>(), 0x0f));
}

template <class V>
HWY_INLINE V one_for_zero(V registers) {
  return hn::SaturatedSub(hn::Set(hn::DFromV<V>(), 1), registers);
}

/// A union is kept in a few `accumulators`: `split` makes them from a vector of a row, `merge` adds another,
/// and `combine` makes a vector of a row again. The first accumulator starts as that vector itself. `tally`
/// adds what the counter's own would, by byte shuffles from its `tables`.
template <class C>
struct SimdCounter;

/// For a union that is its own accumulator.
struct OneAccumulator {
  static constexpr std::size_t accumulators = 1;
  template <class V>
  static HWY_INLINE void split(V row, V (&parts)[1]) {
    parts[0] = row;
  }
  template <class V>
  static HWY_INLINE V combine(const V (&parts)[1]) {
    return parts[0];
  }
};

/// For a counter whose tally adds `nibble_weights`. Table p holds bits 7p to 7p + 6 of a weight, so that two of
/// them add up in a byte.
template <bool counts_empty, bool one_digit = false>
struct NibbleTally {
  static TallyTables tables(const Counter& counter, unsigned /*top_value*/) {
    TallyTables tables;
    for (unsigned value = 0; value < 16; ++value) {
      std::uint64_t weight = counter.nibble_weights[value];
      for (unsigned digit = 0; weight != 0; ++digit, weight >>= 7U) {
        tables.table[digit][value] = weight & 127U;
        tables.count = larger(tables.count, digit + 1);
      }
    }
    return tables;
  }

  template <class D, class V, std::size_t vectors>
  static HWY_INLINE void tally(D d, const V (&row)[vectors], const TallyTables& tables, VectorTally<D>& sums) {
    V low[vectors];
    V high[vectors];
    for (std::size_t i = 0; i < vectors; ++i) {
      low[i] = low_half(row[i]);
      high[i] = hn::ShiftRight<4>(row[i]);
    }
    tally_nibbles(d, low, high, tables, sums);
  }

  template <class D, class V, std::size_t vectors>
  static HWY_INLINE void tally_nibbles(D d, const V (&low)[vectors], const V (&high)[vectors],
                                       const TallyTables& tables, VectorTally<D>& sums) {
    V empty = hn::Zero(d);
    for (std::size_t i = 0; i < vectors; ++i) {
      empty = hn::Add(empty, hn::Add(one_for_zero(low[i]), one_for_zero(high[i])));
    }
    if (counts_empty) sums.sum = hn::Add(sums.sum, hn::ShiftLeft<PackedTally::empty_shift>(hn::SumsOf8(empty)));
    const auto digit_sum = [&](unsigned digit) HYPERBALL_INLINE_LAMBDA {
      const V table = hn::LoadDup128(d, tables.table[digit]);
      auto part = hn::Zero(Words<D>());
      for (std::size_t i = 0; i < vectors; ++i) {
        const V pair = hn::Add(hn::TableLookupBytes(table, low[i]), hn::TableLookupBytes(table, high[i]));
        part = hn::Add(part, hn::SumsOf8(pair));
      }
      return part;
    };
    sums.sum = hn::Add(sums.sum, digit_sum(0));
    if (one_digit || tables.count < 2) return;
    sums.sum = hn::Add(sums.sum, hn::ShiftLeft<7>(digit_sum(1)));
    for (unsigned digit = 2; digit < tables.count; ++digit)
      sums.sum = hn::Add(sums.sum, hn::ShiftLeftSame(digit_sum(digit), static_cast<int>(digit * 7)));
  }
};

template <>
struct SimdCounter<Exact> : OneAccumulator, NibbleTally<false, true> {
  template <class V>
  static HWY_INLINE void merge(V (&parts)[1], V other) {
    parts[0] = hn::Or(parts[0], other);
  }
};

/// A byte maximum gets the high register of a pair right whatever the low one is. So a second maximum is kept
/// for the low ones, and a vector is merged in three instructions.
template <>
struct SimdCounter<Deck> : NibbleTally<true> {
  static constexpr std::size_t accumulators = 2;
  template <class V>
  static HWY_INLINE void split(V row, V (&parts)[2]) {
    parts[0] = row;
    parts[1] = low_half(row);
  }
  template <class V>
  static HWY_INLINE void merge(V (&parts)[2], V other) {
    parts[0] = hn::Max(parts[0], other);
    parts[1] = hn::Max(parts[1], low_half(other));
  }
  template <class V>
  static HWY_INLINE V combine(const V (&parts)[2]) {
    return hn::OrAnd(parts[1], parts[0], hn::Set(hn::DFromV<V>(), 0xf0));
  }
};

/// As for deck, and a third accumulator joins the bits. A subtraction that stops at 0 leaves just those.
template <>
struct SimdCounter<Strata> : NibbleTally<true> {
  static constexpr std::size_t accumulators = 3;
  template <class V>
  static HWY_INLINE V bits_in(V row) {
    return hn::SaturatedSub(row, hn::Set(hn::DFromV<V>(), Strata::sampled));
  }
  /// 255 for each byte that holds bits.
  template <class V>
  static HWY_INLINE V sampled(V row) {
    const hn::DFromV<V> d;
    return hn::VecFromMask(d, hn::Eq(hn::Max(row, hn::Set(d, Strata::sampled)), row));
  }
  template <class V>
  static HWY_INLINE void split(V row, V (&parts)[3]) {
    parts[0] = row;
    parts[1] = low_half(row);
    parts[2] = bits_in(row);
  }
  template <class V>
  static HWY_INLINE void merge(V (&parts)[3], V other) {
    parts[0] = hn::Max(parts[0], other);
    parts[1] = hn::Max(parts[1], low_half(other));
    parts[2] = hn::Or(parts[2], bits_in(other));
  }
  template <class V>
  static HWY_INLINE V combine(const V (&parts)[3]) {
    const V low = hn::AndNot(sampled(parts[0]), parts[1]);
    return hn::OrAnd(hn::Or(low, parts[2]), parts[0], hn::Set(hn::DFromV<V>(), 0xf0));
  }

  template <class D, class V, std::size_t vectors>
  static HWY_INLINE void tally(D d, const V (&row)[vectors], const TallyTables& tables, VectorTally<D>& sums) {
    alignas(16) static constexpr std::uint8_t changes_of[] = {0, 1, 2, 1, 2, 3, 2, 1, 1, 2, 3, 2, 1, 2, 1, 0};
    V low[vectors];
    V high[vectors];
    V ones = hn::Zero(d);
    V changes = hn::Zero(d);
    V bytes = hn::Zero(d);
    for (std::size_t i = 0; i < vectors; ++i) {
      const V holds_bits = sampled(row[i]);
      const V four = hn::And(low_half(row[i]), holds_bits);
      ones = hn::Add(ones, ones_in(row[i], four));
      changes = hn::Add(changes, hn::TableLookupBytes(hn::LoadDup128(d, changes_of), four));
      bytes = hn::Sub(bytes, holds_bits);
      // Neither half of a byte of bits is then a register's value, so it weighs nothing.
      low[i] = low_half(hn::Or(row[i], holds_bits));
      high[i] = hn::ShiftRight<4>(row[i]);
    }
    tally_nibbles(d, low, high, tables, sums);
    sums.fine = hn::Add(hn::Add(sums.fine, hn::SumsOf8(ones)),
                        hn::Or(hn::ShiftLeft<Strata::changes_shift>(hn::SumsOf8(changes)),
                               hn::ShiftLeft<Strata::bytes_shift>(hn::SumsOf8(bytes))));
  }
  /// Given the low four bits of each byte that holds any.
  template <class V>
  static HWY_INLINE V ones_in(V row, V four) {
    alignas(16) static constexpr std::uint8_t ones_of[] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    const hn::DFromV<V> d;
    const V fifth = hn::VecFromMask(d, hn::Eq(hn::Or(row, hn::Set(d, 0x0f)), hn::Set(d, 0xff)));
    return hn::Sub(hn::TableLookupBytes(hn::LoadDup128(d, ones_of), four), fifth);
  }
};

/// The form of a `Settling` counter for a union that starts from a settled row. `holds` tells such a row from
/// the AND of its vectors.
template <class C>
struct Settled;

template <>
struct SimdCounter<Settled<Strata>> : OneAccumulator {
  using Whole = SimdCounter<Strata>;
  template <class D>
  static HWY_INLINE bool holds(D d, hn::Vec<D> all) {
    return hn::AllTrue(d, hn::MaskFromVec(Whole::sampled(all)));
  }
  template <class V>
  static HWY_INLINE void merge(V (&parts)[1], V other) {
    parts[0] = hn::Or(parts[0], Whole::bits_in(other));
  }
  /// Without registers, the changes between bits are of no use.
  template <class D, class V, std::size_t vectors>
  static HWY_INLINE void tally(D d, const V (&row)[vectors], const TallyTables& /*tables*/,
                               VectorTally<D>& sums) {
    V ones = hn::Zero(d);
    for (const V& bytes : row) ones = hn::Add(ones, Whole::ones_in(bytes, low_half(bytes)));
    const auto bytes = hn::Set(Words<D>(), std::uint64_t{8 * vectors} << Strata::bytes_shift);
    sums.fine = hn::Add(sums.fine, hn::Or(hn::SumsOf8(ones), bytes));
  }
};

template <>
struct SimdCounter<Hll> : OneAccumulator {
  template <class V>
  static HWY_INLINE void merge(V (&parts)[1], V other) {
    parts[0] = hn::Max(parts[0], other);
  }

  /// Table p weighs the values from 8p to 8p + 7.
  static TallyTables tables(const Counter& /*counter*/, unsigned top_value) {
    TallyTables tables{smaller(top_value, 63U) / 8 + 1};
    for (unsigned value = 1; value < tables.count * 8; ++value)
      tables.table[value / 8][value % 8] = 128U >> (value % 8);
    return tables;
  }

  template <class D, class V, std::size_t vectors>
  static HWY_INLINE void tally(D d, const V (&row)[vectors], const TallyTables& tables, VectorTally<D>& sums) {
    V empty = hn::Zero(d);
    V rest[vectors];
    for (std::size_t i = 0; i < vectors; ++i) {
      empty = hn::Add(empty, one_for_zero(row[i]));
      rest[i] = row[i];
    }
    sums.sum = hn::Add(sums.sum, hn::ShiftLeft<PackedTally::empty_shift>(hn::SumsOf8(empty)));
    const V eight = hn::Set(d, 8);
    for (unsigned digit = 0; digit < tables.count; ++digit) {
      const V table = hn::LoadDup128(d, tables.table[digit]);
      auto part = hn::Zero(Words<D>());
      for (std::size_t i = 0; i < vectors; ++i) {
        part = hn::Add(part, hn::SumsOf8(hn::TableLookupBytes(table, hn::Min(rest[i], eight))));
        rest[i] = hn::Sub(rest[i], eight);
      }
      part = hn::ShiftLeftSame(part, static_cast<int>(24 - digit % 4 * 8));
      if (digit < 4) {
        sums.sum = hn::Add(sums.sum, part);
      } else {
        sums.fine = hn::Add(sums.fine, part);
      }
    }
  }
};

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
