// What all counters have in common, for the CPU and the GPU alike.
//
// A counter is a row of registers that stands for a set of senders. Each sender is one item: a register and a
// value. To count a row, add up a `Tally` of integers over its words, in any order, and `estimate` that.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <limits>
#include <string_view>
#include <vector>

#include "hyperball/balls.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {

/// What tells one run, or one batch of sources, from another.
struct Pass {
  std::uint64_t key = 0;
  std::uint64_t first_source = 0;  ///< In a batch: the sender that gets register 0.
  /// A run of an `ordered` counter may be made in so many narrow passes, which share its key and are averaged.
  std::uint32_t parts = 1;
  std::uint32_t part = 0;
};

/// The register above the low byte, the value in it. A value of 0 is no item at all.
using Item = std::uint32_t;

HYPERBALL_SHARED Item make_item(std::uint64_t index, unsigned value) {
  return static_cast<Item>(index << 8U) | value;
}
HYPERBALL_SHARED std::uint32_t item_register(Item item) { return item >> 8U; }
HYPERBALL_SHARED std::uint8_t item_value(Item item) { return static_cast<std::uint8_t>(item); }

/// Each counter says what its sums mean.
struct Tally {
  std::uint64_t sum = 0;
  std::uint64_t fine = 0;
  std::uint32_t empty = 0;  ///< Registers that are 0.
};

/// How a counter takes node weights.
enum class Weighing {
  slots,        ///< The senders' weight is cut into equal slots, each of which is an item; see `slots_of`.
  replicas,     ///< A sender starts with a whole row, from the counter's `add_replicas`.
  by_register,  ///< A register belongs to one source, whose weight counts when it is gained.
};

/// The base of each counter's type: plain data that kernels take by value.
struct Counter {
  std::uint32_t registers = 0;      ///< A power of two.
  std::uint32_t register_bits = 0;  ///< log2(registers)
  std::uint32_t row_bytes = 0;      ///< A power of two, from 16 to 65,536.
  const double* table = nullptr;    ///< What `design` returned, in the memory of the device that counts.
  std::uint64_t senders = 0;        ///< The items. With weights and `Weighing::slots`, the slots.
  std::uint64_t slot_weight = 1;
  double total = 0;        ///< The senders' weight: no ball is larger.
  double growth_unit = 1;  ///< The power of two that scales `total` to just under 2^52.
  /// For an `ordered` counter with `few` senders: about what share of the balls come to hold a quarter of
  /// them. It is exact enough up to a half.
  double large_share = 1;
  bool exact = false;  ///< Whether each sender has a register or a bit of its own.
  /// No settled row counts less. A row that inherits that form changes although its ball may not have grown.
  double least_settled = std::numeric_limits<double>::infinity();
  std::uint64_t nibble_weights[16] = {};  ///< For a tally that looks up each half of a byte.

  struct Slots {
    std::uint64_t first;
    std::uint64_t last;
  };
  /// Those of a sender with this weight, after senders that weigh `before` together. The cuts lie elsewhere in
  /// each run, so on average a sender's slots weigh just as much as it does.
  [[nodiscard]] HYPERBALL_SHARED Slots slots_of(std::uint64_t shift, std::uint64_t before,
                                                std::uint64_t weight) const {
    return {(before + shift) / slot_weight, (before + weight + shift) / slot_weight};
  }
  [[nodiscard]] HYPERBALL_SHARED std::uint64_t slot_shift(const Pass& pass) const {
    return mix(pass.key + 1) % slot_weight;
  }

  /// With so few senders, searches for `large_share` cost little beside the rounds.
  static bool few(std::uint64_t senders, std::uint64_t registers) { return senders < 80 * registers; }
};

/// A counter whose rows can take a simpler form, in which unions are cheaper and which they pass on. From round
/// 2 on, a row that has changed and been counted is rewritten if `settles` says so.
template <class C>
concept Settling = requires(C counter, std::uint32_t word, Tally tally) {
  { counter.settles(tally) } -> std::same_as<bool>;
  { C::settled(word) } -> std::same_as<std::uint32_t>;
  // For a row in that form, a short way to the very number that `estimate` gives.
  { counter.is_settled(tally) } -> std::same_as<bool>;
  { counter.estimate_settled(tally) } -> std::same_as<double>;
};

/// A counter that can tell from a row how far off its count is likely to be. It gives a number for each
/// register: what that adds to the count's error. They are about independent, so their squares add up to its
/// variance. Those for the parts of a run are first added, register by register.
template <class C>
concept SelfRating = requires(C counter, const std::uint8_t* row, double* parts) {
  counter.rate(Pass(), row, parts);
};

template <class C>
Tally tally_row(const C& counter, const std::uint8_t* row) {
  Tally tally;
  for (std::size_t offset = 0; offset < counter.row_bytes; offset += 4) {
    std::uint32_t word = 0;
    std::memcpy(&word, row + offset, sizeof word);
    C::tally(word, counter.nibble_weights, tally);
  }
  return tally;
}

/// The pieces of a counter's type. `CounterTraits` explains its constants and its error.
template <class C>
concept CounterPieces = std::derived_from<C, Counter> &&
    requires(C counter, Item item, std::uint8_t* row, std::uint32_t word, Tally tally) {
  // Sets the type's own fields from those of `Counter`, and returns the table for `estimate`.
  { counter.design() } -> std::same_as<std::vector<double>>;
  // How a row starts: the item of a sender's number, added to a row of zeros.
  { counter.item(Pass(), 0) } -> std::same_as<Item>;
  C::add(item, row);
  // The same item as the place and the value of the one byte that it sets there.
  { C::as_byte(item) } -> std::same_as<Item>;
  // The union, four bytes at a time. The intersection follows from it: a ^ b ^ merge(a, b).
  { C::merge(word, word) } -> std::same_as<std::uint32_t>;
  // Tallies a word, given `nibble_weights` or a faster copy; adds up a warp's tallies, by the fields in use.
  C::tally(word, counter.nibble_weights, tally);
  { counter.pool(tally, std::identity()) } -> std::same_as<Tally>;
  // Best without a branch, so that the compiler counts several rows in a vector.
  { counter.estimate(tally) } -> std::same_as<double>;
};

}  // namespace hyperball
