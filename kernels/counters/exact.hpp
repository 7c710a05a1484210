// The exact counter: a bit for each source of a batch. Register j is bit j % 8 of byte j / 8.
#pragma once

#include "kernels/counters/counter.hpp"

namespace hyperball {

struct Exact : Counter {
  static constexpr CounterType type = CounterType::exact;
  static constexpr std::string_view name = "exact";
  static constexpr unsigned registers_per_byte = 8;
  static constexpr bool batched = true;
  static constexpr bool calibrated = false;
  static constexpr bool ordered = false;
  static constexpr Weighing weighing = Weighing::by_register;
  static double spread(double /*registers*/) { return 0; }
  static double bias(double /*registers*/) { return 0; }

  std::vector<double> design() {
    exact = true;
    for (unsigned nibble = 0; nibble < 16; ++nibble) nibble_weights[nibble] = count_ones(nibble);
    return {};
  }

  [[nodiscard]] HYPERBALL_SHARED Item item(const Pass& pass, std::uint64_t sender) const {
    const std::uint64_t bit = sender - pass.first_source;
    return bit < registers ? make_item(bit, 1) : 0;
  }
  static HYPERBALL_SHARED Item as_byte(Item item) {
    return make_item(item_register(item) / 8, unsigned{item_value(item)} << (item_register(item) % 8));
  }
  static HYPERBALL_SHARED void add(Item item, std::uint8_t* row) {
    row[item_register(item) / 8] |= item_value(item) << (item_register(item) % 8);
  }

  static HYPERBALL_SHARED std::uint32_t merge(std::uint32_t a, std::uint32_t b) { return a | b; }

  static HYPERBALL_SHARED void tally(std::uint32_t word, const std::uint64_t* /*weights*/, Tally& tally) {
    tally.sum += count_ones(word);
  }
  template <class Sum>
  [[nodiscard]] HYPERBALL_SHARED Tally pool(const Tally& tally, Sum sum) const {
    return {sum(tally.sum)};
  }
  static HYPERBALL_SHARED double estimate(const Tally& tally) { return small_to_double(tally.sum); }
};

}  // namespace hyperball
