// The strata counter: a stratified sample of the senders for large balls, and a deck for small ones.
//
// Senders with close numbers enter balls at about the same time; host/engine/sender_order.hpp sees to that. The
// numbers are cut into equal strata, and a run draws one source from each, which speaks for the rest. Byte j
// starts as two registers of a deck of the other senders, with values up to 13. Once a source of the strata 5j
// to 5j + 4 arrives, its top three bits are set and the others stand for those five. So a small ball has nearly
// all of the row for registers, and a large one for bits. docs/how-it-works.md derives the estimate.
#pragma once

#include "kernels/counters/columns.hpp"

namespace hyperball {

struct Strata : Columns<13> {
  static constexpr CounterType type = CounterType::strata;
  static constexpr std::string_view name = "strata";
  static constexpr unsigned registers_per_byte = 2;
  static constexpr bool batched = false;
  static constexpr bool calibrated = false;
  static constexpr bool ordered = true;
  static constexpr Weighing weighing = Weighing::slots;
  static double spread(double /*registers*/) { return 1.15; }
  static double bias(double registers) { return larger(0.002, 0.512 / registers); }

  static constexpr unsigned byte_bits = 5;
  static constexpr unsigned sampled = 0xe0;  ///< A byte from here on holds bits.
  /// `Tally::fine` counts bits, then changes from one to the next among the low four of a byte, then the bytes.
  static constexpr unsigned changes_shift = 20;
  static constexpr unsigned bytes_shift = 40;

  std::uint64_t strata = 0;
  double stratum = 1;        ///< The mean number of senders in one.
  double sources_share = 0;  ///< Its inverse.
  double filled_share = 0;   ///< The share of the columns that have a card, over the senders.

  std::vector<double> design() {
    strata = smaller(senders, std::uint64_t{byte_bits} * row_bytes);
    // A source hides two registers. With the share p of sources, that raises the variance of a small ball by
    // 2p - 3p^2, up to a third. Unless enough large balls gain by them, there are no sources.
    const double p = to_double(strata) / larger(1.0, to_double(senders));
    if (few(senders, registers) && large_share < 1.4 * p * (2 - 3 * p)) strata = 0;
    if (strata > 0) {
      stratum = to_double(senders) / to_double(strata);
      sources_share = 1 / stratum;
      least_settled = registers / 4.0 * stratum;  // See `settles`.
      filled_share = smaller(1.0, to_double(senders - strata) / registers) / to_double(senders);
    }
    return design_columns(senders - strata, 0);
  }

  /// An item's register is a byte. Strata differ in size by one. Where that is much, each run turns the numbers
  /// by a random amount, so that every sender has the same chance to be a source. Otherwise the last stratum
  /// ends with the last number, where the order has its sharpest break.
  ///
  /// Part r of a run draws from part r of each stratum, so the parts together are the sample of one wide row.
  [[nodiscard]] HYPERBALL_SHARED Item item(const Pass& pass, std::uint64_t sender) const {
    if (strata == 0) return card_item(pass, sender);
    std::uint64_t place = sender + (senders < 32 * strata ? mix(pass.key) % senders : 0);
    place -= place >= senders ? senders : 0;
    const std::uint64_t own = place * strata / senders;
    const std::uint64_t first = divide_up(own * senders, strata);
    const std::uint64_t size = divide_up((own + 1) * senders, strata) - first;
    const std::uint64_t source =
        first + (pass.part * size + draw(~pass.key, own + pass.part * strata) % size) / pass.parts;
    if (place == source) return make_item(own / byte_bits, sampled | (1U << (own % byte_bits)));
    return card_item(pass, place - own - (place > source ? 1 : 0));
  }
  /// The first columns are longer by a card. They are spread out, since the bytes that hold bits come in runs.
  [[nodiscard]] HYPERBALL_SHARED Item card_item(const Pass& pass, std::uint64_t number) const {
    const Item card = deal(number, pass.key + pass.part);
    const std::uint32_t column =
        item_register(card) * ((0x9e3779b9U >> (32 - register_bits)) | 1U) & (registers - 1);
    return make_item(column / 2, unsigned{item_value(card)} << (column % 2 * 4));
  }
  static HYPERBALL_SHARED Item as_byte(Item item) { return item; }
  static HYPERBALL_SHARED void add(Item item, std::uint8_t* row) {
    const unsigned byte = row[item_register(item)];
    const unsigned value = item_value(item);
    unsigned joined = value;
    if (value >= sampled) [[unlikely]] {
      joined |= byte >= sampled ? byte : 0;
    } else {
      const unsigned other_half = 0xf0U >> (value > 15 ? 4U : 0U);
      joined = larger(byte, (byte & other_half) | (value & (byte >= sampled ? 0U : 0xffU)));
    }
    row[item_register(item)] = static_cast<std::uint8_t>(joined);
  }

  /// 255 for each byte that holds bits.
  static HYPERBALL_SHARED std::uint32_t bit_places(std::uint32_t word) {
    return spread_top_bits(word & (word << 1U) & (word << 2U));
  }
  /// The larger of each pair of registers; but bits displace registers, and are joined.
  static HYPERBALL_SHARED std::uint32_t merge(std::uint32_t a, std::uint32_t b) {
    const std::uint32_t in_a = bit_places(a);
    const std::uint32_t in_b = bit_places(b);
    return larger_nibbles(a & ~in_b, b & ~in_a) | (a & in_a) | (b & in_b);
  }

  /// `sum` has the positions seen.
  static HYPERBALL_SHARED void tally(std::uint32_t word, const std::uint64_t* weights, Tally& tally) {
    const std::uint32_t places = bit_places(word);
    const std::uint32_t bits = word & places & 0x1f1f1f1fU;
    tally.fine += count_ones(bits) + (count_ones((bits ^ (bits >> 1U)) & 0x07070707U) << changes_shift) +
                  (std::uint64_t{count_ones(places & 0x01010101U)} << bytes_shift);
    // No register is 15, so that value weighs nothing.
    const std::uint32_t live = word | places;
    for (unsigned shift = 0; shift < 32; shift += 4) {
      const unsigned value = (live >> shift) & 0xfU;
      tally.sum += weights[value];
      tally.empty += value == 0 ? 1 : 0;
    }
  }
  template <class Sum>
  [[nodiscard]] HYPERBALL_SHARED Tally pool(const Tally& tally, Sum sum) const {
    return {sum(tally.sum), sum(tally.fine), sum(tally.empty)};
  }

  struct Sample {
    double bits = 0;
    /// One more than were found. Only a stratum that the ball splits can err, and two neighbours differ with
    /// twice the variance of one. A byte compares three pairs for five strata, so `bits` has 5/6 of this as its
    /// variance.
    double changes = 0;
    double live = 0;  ///< The registers that are left.
  };
  [[nodiscard]] HYPERBALL_SHARED Sample sample_of(const Tally& tally) const {
    constexpr std::uint64_t field = (1U << changes_shift) - 1;
    return {small_to_double(tally.fine & field), small_to_double(((tally.fine >> changes_shift) & field) + 1),
            small_to_double(registers - 2 * (tally.fine >> bytes_shift))};
  }

  struct Sketch {
    double hits = 0;
    double cards = 0;  ///< In the ball.
    double trust = 0;  ///< Its weight beside the sample.
  };
  /// Each of the two is weighted by the other's variance, here in units of a stratum and times `live`.
  [[nodiscard]] HYPERBALL_SHARED Sketch sketch_of(const Tally& tally, const Sample& sample) const {
    const double per_register = 1 / larger(sample.live, 1.0);
    const double hits = sample.live - small_to_double(tally.empty);
    const double dealt = count_cards(hits, hits * per_register, tally.sum);
    const double sample_doubt = sample.live * sample.changes * (5.0 / 6);
    // A few registers can all miss a large ball, so the cards that one hit would stand for are added.
    const double sketch_doubt =
        sample.bits * (dealt + registers * per_register - 1) * (sources_share - sample.bits * filled_share);
    return {hits, dealt, sample_doubt / larger(1.0, sample_doubt + sketch_doubt)};
  }
  [[nodiscard]] HYPERBALL_SHARED double estimate(const Tally& tally) const {
    const Sample sample = sample_of(tally);
    const Sketch sketch = sketch_of(tally, sample);
    return sketch.trust * (sketch.cards + sample.bits) + (1 - sketch.trust) * (sample.bits * stratum);
  }

  /// The registers can go once the sample's variance is two thirds of what a whole deck's would be. With a
  /// tenth of the bits set, the sample then keeps the bound of `spread` whatever the ball gains later.
  [[nodiscard]] HYPERBALL_SHARED bool settles(const Tally& tally) const {
    const Sample sample = sample_of(tally);
    const double least_square = larger(1.25 * registers * sample.changes, registers * (registers / 16.0));
    return smaller(sample.bits * sample.bits - least_square, sample.live - 1) >= 0;
  }
  static HYPERBALL_SHARED std::uint32_t settled(std::uint32_t word) {
    return sampled * 0x01010101U | (word & bit_places(word));
  }
  [[nodiscard]] HYPERBALL_SHARED bool is_settled(const Tally& tally) const {
    return tally.fine >> bytes_shift == row_bytes;
  }
  [[nodiscard]] HYPERBALL_SHARED double estimate_settled(const Tally& tally) const {
    return sample_of(tally).bits * stratum;
  }

  /// With one source in a stratum, the sample's error shows only in the difference between two neighbours.
  /// In a run of several parts, those are the sources that the parts 2i and 2i + 1 have in one stratum.
  void rate(const Pass& pass, const std::uint8_t* row, double* parts) const {
    const Tally whole = tally_row(*this, row);
    const Sketch sketch = sketch_of(whole, sample_of(whole));
    rate_columns(row, sketch.cards, sketch.hits, whole.sum, sketch.trust, parts);
    const double variance = stratum * larger(0.0, stratum - pass.parts);
    const double step = (1 - sketch.trust) * std::sqrt(pass.parts > 1 ? variance : variance * byte_bits / 4);
    const double of_pair[] = {0, step, -step, 0};
    for (std::size_t byte = 0; byte < row_bytes; ++byte) {
      if (row[byte] < sampled) continue;
      parts[2 * byte] = of_pair[row[byte] & 3U];
      parts[2 * byte + 1] = of_pair[(row[byte] >> 2U) & 3U];
      if (pass.parts == 1) continue;
      const std::uint64_t bits = row[byte] - sampled;
      const std::uint64_t signs = draw(pass.part / 2, byte) ^ (pass.part % 2 == 0 ? 0 : UINT64_MAX);
      parts[2 * byte] = step * (to_double(count_ones(bits & signs)) - to_double(count_ones(bits & ~signs)));
      parts[2 * byte + 1] = 0;
    }
  }
};

}  // namespace hyperball
