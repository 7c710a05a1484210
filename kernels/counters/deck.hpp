// The deck counter: every sender is a card, and every half of a byte a register. columns.hpp has the sketch.
#pragma once

#include "kernels/counters/columns.hpp"

namespace hyperball {

struct Deck : Columns<15> {
  static constexpr CounterType type = CounterType::deck;
  static constexpr std::string_view name = "deck";
  static constexpr unsigned registers_per_byte = 2;
  static constexpr bool batched = false;
  static constexpr bool calibrated = false;
  static constexpr bool ordered = false;
  static constexpr Weighing weighing = Weighing::slots;
  static double spread(double /*registers*/) { return 1.15; }
  static double bias(double registers) { return larger(0.002, 0.512 / registers); }

  double register_share = 1;  ///< 1 / registers

  std::vector<double> design() {
    register_share = 1.0 / registers;
    return design_columns(senders, 3);
  }

  [[nodiscard]] HYPERBALL_SHARED Item item(const Pass& pass, std::uint64_t sender) const {
    return deal(sender, pass.key);
  }
  static HYPERBALL_SHARED Item as_byte(Item item) {
    return make_item(item_register(item) / 2, unsigned{item_value(item)} << (item_register(item) % 2 * 4));
  }
  static HYPERBALL_SHARED void add(Item item, std::uint8_t* row) {
    const unsigned shift = item_register(item) % 2 * 4;
    const unsigned byte = row[item_register(item) / 2];
    const unsigned added = (byte & ~(15U << shift)) | (unsigned{item_value(item)} << shift);
    row[item_register(item) / 2] = static_cast<std::uint8_t>(larger(byte, added));
  }

  static HYPERBALL_SHARED std::uint32_t merge(std::uint32_t a, std::uint32_t b) { return larger_nibbles(a, b); }

  /// `sum` has the positions seen.
  static HYPERBALL_SHARED void tally(std::uint32_t word, const std::uint64_t* weights, Tally& tally) {
    for (unsigned shift = 0; shift < 32; shift += 4) {
      const unsigned value = (word >> shift) & 0xfU;
      tally.sum += weights[value];
      tally.empty += value == 0 ? 1 : 0;
    }
  }
  template <class Sum>
  [[nodiscard]] HYPERBALL_SHARED Tally pool(const Tally& tally, Sum sum) const {
    return {sum(tally.sum), 0, sum(tally.empty)};
  }
  [[nodiscard]] HYPERBALL_SHARED double estimate(const Tally& tally) const {
    const double hits = small_to_double(std::uint64_t{registers} - tally.empty);
    return count_cards(hits, hits * register_share, tally.sum);
  }
  void rate(const Pass& /*pass*/, const std::uint8_t* row, double* parts) const {
    const Tally whole = tally_row(*this, row);
    rate_columns(row, estimate(whole), registers - whole.empty, whole.sum, 1, parts);
  }
};

}  // namespace hyperball
