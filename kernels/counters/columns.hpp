// Cards dealt into columns: the sketch inside the deck and strata counters.
//
// The cards are shuffled and dealt into a column for each register. A register names the bin of the first
// position in its column whose card is in the ball; earlier bins have higher values, so a union is a maximum.
// Hits over positions seen then estimates the ball's share of the cards. docs/how-it-works.md derives it.
#pragma once

#include <cmath>

#include "kernels/counters/counter.hpp"

namespace hyperball {

/// Registers of four bits with the values 0 to `bins`. Register j is the low (even j) or high half of byte j
/// / 2.
template <unsigned bins>
struct Columns : Counter {
  /// The bits of a ratio that lie between two points of the table, which has 16 for each power of two.
  static constexpr unsigned between_points = 52 - 4;

  std::uint64_t cards = 0;
  std::uint64_t bin_end[bins] = {};  ///< Bin i ends before this position; its value is `bins` - i.
  double seen_unit = 1;              ///< The unit of `nibble_weights`, the positions seen for each value.
  double least_ratio = 1;
  double least_hits = HUGE_VAL;   ///< For the table. With no more cards than columns, hits are the count.
  std::uint64_t first_point = 0;  ///< The top bits of the ratio that `table[0]` belongs to.

  /// The count for each ratio of hits to positions seen, at points evenly spaced in the bits of a double.
  std::vector<double> design_columns(std::uint64_t count, int fraction_bits) {
    cards = count;
    exact = cards == 0 || (cards == senders && cards <= registers);
    design_bins(fraction_bits);
    first_point = bits_of(least_ratio) >> between_points;
    if (cards <= registers) return {0, 0};
    // One hit among nearly all cards is the smallest ratio there is. The last point lies beyond 1.
    least_hits = 1;
    least_ratio = 0.5 / to_double(cards);
    first_point = bits_of(least_ratio) >> between_points;
    std::vector<double> counts;
    for (std::uint64_t point = first_point; point <= (bits_of(1.0) >> between_points) + 1; ++point)
      counts.push_back(to_double(cards) * share_with_ratio(std::bit_cast<double>(point << between_points)));
    return counts;
  }

  [[nodiscard]] HYPERBALL_SHARED Item deal(std::uint64_t card, std::uint64_t key) const {
    const std::uint64_t place = shuffled(card, cards, key);
    const std::uint64_t position = place >> register_bits;
    unsigned value = 0;
    for (const std::uint64_t end : bin_end) value += position < end ? 1 : 0;
    return make_item(place & (registers - 1), value);
  }

  /// The larger of each pair of nibbles. In a - b a nibble borrows if b's is larger, and does not if a's is.
  /// Between equal nibbles the borrow from below decides, and either choice is right: no guard bit is needed.
  static HYPERBALL_SHARED std::uint32_t larger_nibbles(std::uint32_t a, std::uint32_t b) {
    const std::uint32_t borrowing = (~a & b) | (~(a ^ b) & (a - b));
    const std::uint32_t take_b = ((borrowing >> 3U) & 0x11111111U) * 15;
    return (a & ~take_b) | (b & take_b);
  }

  /// The cards in a ball, from some of the columns: `hits` of them, or the share `share`, are not empty, and
  /// their `nibble_weights` add up to `sum`.
  [[nodiscard]] HYPERBALL_SHARED double count_cards(double hits, double share, std::uint64_t sum) const {
    const double late = share * (1 + share) * 0.5;
    const double ratio = (hits - late) / (small_to_double(sum) * seen_unit - late);
    const std::uint64_t bits = bits_of(larger(least_ratio, smaller(ratio, 1.0)));
    const std::uint64_t point = (bits >> between_points) - first_point;
    constexpr std::uint64_t step = std::uint64_t{1} << between_points;
    const double count =
        table[point] + (table[point + 1] - table[point]) * (small_to_double(bits & (step - 1)) / step);
    return hits < least_hits ? share * registers : count;
  }

  /// Sets each register's part in `scale` times the error of a count of cards. Its hits and its positions seen
  /// move the ratio, and the cards that were hit are known for certain.
  void rate_columns(const std::uint8_t* row, double count, double hits, std::uint64_t sum, double scale,
                    double* parts) const {
    double of_value[16] = {};
    for (unsigned value = 0; value <= bins && hits > 0; ++value) {
      of_value[value] = scale * std::sqrt(count * larger(count - hits, 0.0)) *
                        ((value > 0 ? 1 / hits : 0) - to_double(nibble_weights[value]) / to_double(sum));
    }
    for (std::size_t byte = 0; byte < row_bytes; ++byte) {
      parts[2 * byte] = of_value[row[byte] & 15U];
      parts[2 * byte + 1] = of_value[row[byte] >> 4U];
    }
  }

  void design_bins(int fraction_bits) {
    const std::uint64_t length = divide_up(cards, registers);
    const double mean_length = larger(1.0, to_double(cards) / registers);
    // The CPU looks weights up seven bits at a time. They need few bits of fraction, because the table is built
    // from the rounded weights.
    const auto whole_bits = static_cast<int>(std::bit_width(length));
    seen_unit = std::ldexp(1.0, whole_bits - (whole_bits + fraction_bits + 6) / 7 * 7);
    const auto in_units = [&](double seen) {
      return static_cast<std::uint64_t>(std::llround(smaller(seen, mean_length) / seen_unit));
    };
    nibble_weights[0] = in_units(mean_length);
    std::uint64_t start = 0;
    for (unsigned bin = 0; bin < bins; start = bin_end[bin++]) {
      const double a = to_double(start);
      const double even = bin == 0 ? 1 : a * std::pow(to_double(length) / a, 1.0 / (bins - bin));
      bin_end[bin] = larger(start + 1, static_cast<std::uint64_t>(std::llround(even)));
      const double b = to_double(bin_end[bin]);
      nibble_weights[bins - bin] = in_units(b == a + 1 ? b : a * b * std::log(b / a) / (b - a) + 0.5);
    }
  }

  /// Expected hits over expected positions seen, for a ball that holds the share f of the cards.
  [[nodiscard]] double expected_ratio(double f) const {
    const double log_miss = std::log1p(-f);
    // Columns have one of two lengths.
    const std::uint64_t shorter = cards / registers;
    const double longer_share = to_double(cards % registers) / registers;
    const auto hit_before = [&](std::uint64_t end) {
      const auto within = [&](std::uint64_t length) {
        return -std::expm1(log_miss * to_double(smaller(end, length)));
      };
      if (end <= shorter) return within(shorter);
      return (1 - longer_share) * within(shorter) + longer_share * within(shorter + 1);
    };
    double hit = 0;
    double seen = 0;
    for (unsigned bin = 0; bin < bins; ++bin) {
      const double so_far = hit_before(bin_end[bin]);
      seen += (so_far - hit) * to_double(nibble_weights[bins - bin]);
      hit = so_far;
    }
    seen += (1 - hit) * to_double(nibble_weights[0]);
    return hit / (seen * seen_unit);
  }

  /// The inverse of `expected_ratio`. That is close to f itself, so scaling by the mismatch converges fast.
  [[nodiscard]] double share_with_ratio(double ratio) const {
    if (ratio >= 1) return 1;
    double f = ratio;
    for (int step = 0; step < 50; ++step) {
      const double factor = ratio / expected_ratio(f);
      f = smaller(f * factor, 1 - 1e-12);
      if (std::abs(factor - 1) < 1e-7) break;
    }
    return f;
  }
};

}  // namespace hyperball
