// The counters on their own: bias and deviation against theory, on sets of known size.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/common/buffer.hpp"
#include "kernels/counters/counters.hpp"
#include "kernels/cpu/balls/unions.hpp"
#include "kernels/cpu/simd.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

/// Counts the row that `fill(pass, row)` makes for many passes, and holds the errors to the stated bounds.
/// Sampling adds deviation / sqrt(trials) to the mean and about 1 / sqrt(trials) of itself to the deviation.
template <class Fill>
void check_counts(const AnyCounter& counter, double truth, double share_of_bound, int trials, Fill fill) {
  const cpu::RowKernels kernels = cpu::row_kernels(resolve_simd(Simd::automatic), counter);
  const cpu::TallyTables tables = kernels.tables(counter, 63);
  double sum = 0;
  double squares = 0;
  for (int trial = 0; trial < trials; ++trial) {
    Buffer<std::uint8_t> row(counter.row_bytes);
    fill(Pass{mix(static_cast<std::uint64_t>(trial) + 1), 0}, row.data());
    const double error = kernels.count(counter, tables, row.data()) / truth - 1;
    sum += error;
    squares += error * error;
  }
  const double bound = counter.traits().deviation(counter.registers, 1) * share_of_bound;
  CAPTURE(counter.registers, counter.senders, truth);
  CHECK(std::abs(sum / trials) <= counter.traits().bias(counter.registers) + 4 * bound / std::sqrt(trials));
  CHECK(std::sqrt(squares / trials) <= bound * (1 + 3 / std::sqrt(trials)));
}

TEST_CASE("hll keeps its bound from one item to many, with no bump between") {
  for (const std::uint32_t registers : {16, 64, 256}) {
    const AnyCounter counter(CounterType::hll, registers, 1U << 20U, 1U << 20U);
    for (const std::uint32_t items : {1U, 5U, registers, registers * 5 / 2, registers * 5, registers * 12}) {
      check_counts(counter, items, 1, 600, [&](const Pass& pass, std::uint8_t* row) {
        for (std::uint64_t item = 0; item < items; ++item) Hll::add(counter.as<Hll>().item(pass, item), row);
      });
    }
  }
}

TEST_CASE("deck keeps its bound, and its error vanishes as a ball fills the deck", "[slow]") {
  for (const std::uint32_t registers : {32, 128, 512}) {
    for (const std::uint64_t senders : {700ULL, 5003ULL, 300000ULL, 4000000000ULL}) {
      const AnyCounter counter(CounterType::deck, registers, senders, senders);
      for (const std::uint64_t items : {2, 40, 650, 4500}) {
        if (items > senders) continue;
        const double share = static_cast<double>(items) / static_cast<double>(senders);
        check_counts(counter, static_cast<double>(items), std::sqrt(1 - share), 200,
                     [&](const Pass& pass, std::uint8_t* row) {
                       for (std::uint64_t item = 0; item < items; ++item)
                         Deck::add(counter.as<Deck>().item(pass, item), row);
                     });
      }
    }
  }
}

/// Adds the senders from `first` up to `last`: those themselves, or else as many that lie anywhere.
void add_senders(const Strata& counter, const Pass& pass, std::uint64_t first, std::uint64_t last,
                 bool together, std::uint8_t* row) {
  for (std::uint64_t i = first; i < last; ++i)
    Strata::add(counter.item(pass, together ? i : shuffled(i, counter.senders, ~pass.key + 1)), row);
}

TEST_CASE("strata keeps its bound whatever the order of the senders", "[slow]") {
  for (const std::uint32_t registers : {32, 128, 512}) {
    for (const std::uint64_t senders : {1500ULL, 5003ULL, 300000ULL, 4000000000ULL}) {
      const AnyCounter counter(CounterType::strata, registers, senders, senders);
      for (const std::uint64_t items : {2, 40, 650, 1400, 4500}) {
        if (items > senders) continue;
        for (const bool together : {false, true}) {
          check_counts(counter, static_cast<double>(items), 1, 200, [&](const Pass& pass, std::uint8_t* row) {
            add_senders(counter.as<Strata>(), pass, 0, items, together, row);
          });
        }
      }
    }
  }
}

TEST_CASE("strata counts senders that lie together to within a stratum") {
  // Only the strata at the two ends can err, each with a deviation of at most half a stratum.
  const AnyCounter counter(CounterType::strata, 128, 3200, 3200);
  const double deviation = std::sqrt(0.5) * 10 / 1000;
  check_counts(counter, 1000, deviation / counter.traits().deviation(128, 1), 100,
               [&](const Pass& pass, std::uint8_t* row) {
                 add_senders(counter.as<Strata>(), pass, 700, 1700, true, row);
               });
}

TEST_CASE("a strata row that settles early keeps the bound when scattered senders follow") {
  const AnyCounter counter(CounterType::strata, 256, 6400, 6400);
  const auto& typed = counter.as<Strata>();
  check_counts(counter, 700 + 570, 1, 150, [&](const Pass& pass, std::uint8_t* row) {
    add_senders(typed, pass, 0, 700, true, row);
    REQUIRE(typed.settles(tally_row(typed, row)));
    for (std::size_t i = 0; i < typed.row_bytes; ++i)
      row[i] = static_cast<std::uint8_t>(Strata::settled(row[i]));
    for (std::uint64_t i = 0; i < 570; ++i)
      Strata::add(typed.item(pass, 700 + shuffled(i, 5700, pass.key + 1)), row);
  });
}

TEST_CASE("a weighted node counts as its replicas, alone and among others") {
  const AnyCounter counter(CounterType::hll, 64, 1000, std::uint64_t{1} << 50U);
  for (const std::uint64_t weight : {1ULL, 3ULL, 128ULL, 129ULL, 5000ULL, (1ULL << 40U) - 12345}) {
    for (const std::uint64_t nodes : {1, 20}) {
      const auto truth = static_cast<double>(weight * nodes);
      // Above 2m replicas, registers are drawn independently. That is as if their number were a Poisson
      // variable, which adds 1 / truth to the relative variance.
      const double bound = counter.traits().deviation(64, 1);
      const double share = weight > 128 ? std::sqrt(1 + 1 / (truth * bound * bound)) : 1;
      check_counts(counter, truth, share, 300, [&](const Pass& pass, std::uint8_t* row) {
        for (std::uint64_t node = 0; node < nodes; ++node) {
          std::uint8_t own[64] = {};
          counter.as<Hll>().add_replicas(pass, node, weight, own);
          for (std::size_t j = 0; j < 64; ++j) row[j] = std::max(row[j], own[j]);
        }
      });
    }
  }
}

TEST_CASE("a shuffle is a permutation") {
  for (const std::uint64_t size : {1, 2, 3, 5, 64, 1000, 4097}) {
    std::vector<std::uint64_t> places(size);
    for (std::uint64_t i = 0; i < size; ++i) places[i] = shuffled(i, size, mix(size));
    std::sort(places.begin(), places.end());
    std::vector<std::uint64_t> all(size);
    std::iota(all.begin(), all.end(), 0);
    CHECK((places == all));
  }
}

}  // namespace
}  // namespace hyperball::test
