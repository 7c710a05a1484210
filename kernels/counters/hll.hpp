// The hll counter: HyperLogLog, with Ertl's improved estimator (arXiv 1702.01284). Register j is byte j.
//
// A sender's hash picks a register and a geometric value, and a row is the register-wise maximum of its items.
// A node of weight w stands for w replicas. docs/how-it-works.md has the reasons.
#pragma once

#include <numbers>

#include "kernels/counters/counter.hpp"

namespace hyperball {

struct Hll : Counter {
  static constexpr CounterType type = CounterType::hll;
  static constexpr std::string_view name = "hll";
  static constexpr unsigned registers_per_byte = 1;
  static constexpr bool batched = false;
  static constexpr bool calibrated = true;
  static constexpr bool ordered = false;
  static constexpr Weighing weighing = Weighing::replicas;
  /// With 16 and 32 registers HyperLogLog's constant is still well above its limit of 1.04.
  static double spread(double registers) { return registers >= 64 ? 1.06 : 1.11; }
  static double bias(double registers) { return larger(0.001, 0.15 / registers); }

  std::uint32_t top_value = 0;  ///< 31, or 63 if balls can be large enough to need it.

  /// For each number of empty registers: a numerator, and the term that takes their place in the sum.
  std::vector<double> design() {
    // Capping values seven above the typical one moves the estimate by less than 10^-4.
    top_value = total / registers <= 0x1p24 ? 31 : 63;
    const double m = registers;
    std::vector<double> entries;
    for (std::uint32_t empty = 0; empty < registers; ++empty) {
      // The estimator is too high by 1 / 2m while most registers are empty, and by 1.079 / m when none is.
      const double excess = 1 + (1.079 - 0.579 * empty / m) / m;
      entries.insert(entries.end(), {m * m / (2 * std::numbers::ln2) / excess, m * sigma(empty / m)});
    }
    entries.insert(entries.end(), {0, 1});
    return entries;
  }

  [[nodiscard]] HYPERBALL_SHARED Item item(const Pass& pass, std::uint64_t sender) const {
    const std::uint64_t hash = draw(pass.key, sender);
    return make_item(hash & (registers - 1), smaller(leading_zeros(mix(hash)) + 1, top_value));
  }
  static HYPERBALL_SHARED Item as_byte(Item item) { return item; }
  static HYPERBALL_SHARED void add(Item item, std::uint8_t* row) {
    row[item_register(item)] = larger(row[item_register(item)], item_value(item));
  }
  /// Fills a row of zeros, in time that does not grow with the weight. A weight of 1 gives the sender's item.
  HYPERBALL_SHARED void add_replicas(const Pass& pass, std::uint64_t sender, std::uint64_t weight,
                                     std::uint8_t* row) const {
    const Pass own{draw(~pass.key, sender)};
    if (weight > std::uint64_t{2} * registers) return draw_heavy_row(own.key, weight, row);
    for (std::uint64_t replica = 0; replica < weight; ++replica)
      add(replica == 0 ? item(pass, sender) : item(own, replica), row);
  }

  /// The larger of each pair of bytes. All are below 128, and the free top bit takes the borrow.
  static HYPERBALL_SHARED std::uint32_t merge(std::uint32_t a, std::uint32_t b) {
    const std::uint32_t keep_a = spread_top_bits(a + 0x80808080U - b);
    return (a & keep_a) | (b & ~keep_a);
  }

  /// `sum` has 2^(31 - r) for each register r from 1 to 31, and `fine` 2^(63 - r) for each above that.
  static HYPERBALL_SHARED void tally(std::uint32_t word, const std::uint64_t* /*weights*/, Tally& tally) {
    for (unsigned shift = 0; shift < 32; shift += 8) {
      const unsigned value = (word >> shift) & 0xffU;
      const std::uint32_t term = 0x80000000U >> (value % 32);
      tally.sum += value - 1 < 31 ? term : 0;
      tally.fine += value < 32 ? 0 : term;
      tally.empty += value == 0 ? 1 : 0;
    }
  }
  template <class Sum>
  [[nodiscard]] HYPERBALL_SHARED Tally pool(const Tally& tally, Sum sum) const {
    return {sum(tally.sum), top_value > 31 ? sum(tally.fine) : 0, sum(tally.empty)};
  }
  /// The paper's alpha m^2 / sum of 2^-r over the registers r, with a term from the table for the empty ones.
  [[nodiscard]] HYPERBALL_SHARED double estimate(const Tally& tally) const {
    const std::uint64_t entry = std::uint64_t{2} * tally.empty;
    return table[entry] /
           (table[entry + 1] + small_to_double(tally.sum) * 0x1p-31 + small_to_double(tally.fine) * 0x1p-63);
  }

  /// Ertl's series x + sum of 2^(k-1) x^(2^k), for x < 1.
  static double sigma(double x) {
    double sum = x;
    for (double factor = 1, last = -1; sum != last; factor *= 2) {
      last = sum;
      x *= x;
      sum += factor * x;
    }
    return sum;
  }

  /// With many replicas, those of one register are Poisson with mean weight / m, so the register exceeds k with
  /// probability p(k) = 1 - exp(-mean / 2^k). Since p(k - 1) = p(k) (2 - p(k)), plain arithmetic walks through
  /// them, and every device draws the same registers.
  HYPERBALL_SHARED void draw_heavy_row(std::uint64_t key, std::uint64_t weight, std::uint8_t* row) const {
    // p(k) rounds to 1 below `lowest`, and only one register in 2^12 passes `lowest + window`.
    constexpr unsigned window = 18;
    const unsigned mean_bits = 63 - leading_zeros(weight) - register_bits;
    const unsigned lowest = mean_bits > 5 ? mean_bits - 5 : 0;
    const double rate = to_double(weight) / registers / to_double(std::uint64_t{1} << lowest) / (1U << window);
    const double rare = rate * (1 - rate * 0.5);
    std::uint32_t limit[window] = {};
    double chance = rare;
    for (unsigned k = window; k-- > 0;) {
      chance *= 2 - chance;
      limit[k] = static_cast<std::uint32_t>(smaller(chance * 0x1p32, 0x1p32 - 1));
    }
    const auto rare_limit = static_cast<std::uint32_t>(rare * 0x1p32);
    for (std::uint32_t j = 0; j < registers; ++j) {
      const std::uint64_t hash = draw(key, j);
      const auto uniform = static_cast<std::uint32_t>(hash);
      unsigned value = lowest;
      for (const std::uint32_t bound : limit) value += uniform < bound ? 1 : 0;
      // This far out each further value is half as likely as the one before.
      if (uniform < rare_limit) value += 1 + leading_zeros(mix(hash));
      row[j] = static_cast<std::uint8_t>(smaller(value, top_value));
    }
  }
};

}  // namespace hyperball
