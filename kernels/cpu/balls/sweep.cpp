// A predecessor that did not change has an older row in the last generation, and its successors hold all of
// that already. So when most rows change, it is cheaper to merge every arc than to sort out the live ones. A
// block's tallies are then counted and scored in the order of its nodes, several to a vector.
#include "kernels/cpu/balls/sweep.hpp"

#include "kernels/cpu/targets.hpp"

#include <algorithm>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/balls/sweep.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/cpu/balls/tile-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {
namespace {

constexpr std::size_t block_nodes = Schedule::block_nodes;

/// `grow_ball` for each of the block's nodes whose `grew` is 1. The others' counts are ignored.
HWY_NOINLINE void grow_block(const RoundJob& job, const Schedule::Block& block, const std::uint8_t* grew,
                             double* counts, RoundReport& report) {
  const hn::ScalableTag<double> d;
  const hn::RebindToUnsigned<decltype(d)> words;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
  const hn::Rebind<std::int32_t, decltype(d)> ints;
  const hn::Rebind<float, decltype(d)> floats;
  const Scores scores = job.scores;
  const std::size_t whole = block.nodes / hn::Lanes(d) * hn::Lanes(d);
  const auto correction = hn::Set(d, job.round.correction);
  const auto total = hn::Set(d, job.counter.total);
  const auto slot_weight = hn::Set(d, to_double(job.counter.slot_weight));
  const auto unit = hn::Set(d, job.counter.growth_unit);
  const auto number = hn::Set(d, to_double(job.round.number));
  auto high = hn::Zero(words);
  auto low = hn::Zero(words);
  for (std::size_t i = 0; i < whole; i += hn::Lanes(d)) {
    const auto changed = hn::Gt(hn::PromoteTo(d, hn::PromoteTo(ints, hn::LoadU(bytes, grew + i))), hn::Zero(d));
    const auto count = hn::IfThenElseZero(changed, hn::LoadU(d, counts + i));
    const auto before = hn::LoadU(d, scores.size + block.first + i);
    const auto weight = hn::Mul(count, slot_weight);
    const auto after =
        hn::Max(before, hn::Min(hn::Mul(weight, hn::Add(hn::Set(d, 1), hn::Mul(correction, weight))), total));
    auto growth = hn::Sub(after, before);
    if (scores.scale != nullptr) growth = hn::Mul(growth, hn::LoadU(d, scores.scale + block.first + i));
    hn::StoreU(after, d, scores.size + block.first + i);
    hn::StoreU(growth, d, counts + i);
    if (scores.shares != nullptr)
      growth = hn::Mul(growth, hn::PromoteTo(d, hn::LoadU(floats, scores.shares + block.first + i)));
    const auto units = hn::BitCast(words, hn::Add(hn::Floor(hn::Mul(growth, unit)), hn::Set(d, 0x1p52)));
    const auto half = hn::Set(words, (1U << GrowthSum::half_bits) - 1);
    high = hn::Add(high, hn::And(hn::ShiftRight<GrowthSum::half_bits>(units), half));
    low = hn::Add(low, hn::And(units, half));
    if (scores.eccentricity == nullptr) continue;
    const auto surely_grew = hn::And(changed, hn::Lt(count, hn::Set(d, job.counter.least_settled)));
    double* last = scores.eccentricity + block.first + i;
    hn::StoreU(hn::Max(hn::LoadU(d, last), hn::IfThenElseZero(surely_grew, number)), d, last);
  }
  for (unsigned sum = 0; sum < scores.sum_count; ++sum) {
    const double coefficient = job.round.coefficient[sum];
    double* column = scores.sums[sum] + block.first;
    for (std::size_t i = 0; i < whole; ++i) column[i] += coefficient * counts[i];
  }
  report.growth.add({hn::GetLane(hn::SumOfLanes(words, high)), hn::GetLane(hn::SumOfLanes(words, low))});
  for (auto i = static_cast<Node>(whole); i < block.nodes; ++i) {
    if (grew[i] != 0)
      report.growth.add(job.counter, grow_ball(job.counter, scores, job.round, block.first + i, counts[i]));
  }
}

/// Where a block's rows lie.
template <std::size_t row_bytes>
struct BlockRows {
  std::uint8_t* rows;
  std::uint64_t senders;
  std::uint64_t next;  ///< The first row of the generation that the round writes.
  const std::uint64_t* sides;
  const std::uint8_t* last;

  [[nodiscard]] HWY_INLINE std::uint8_t* row(const Schedule::Step& step, std::uint64_t first) const {
    return rows + (step.row + (first & -std::uint64_t{step.row < senders})) * row_bytes;
  }
  [[nodiscard]] HWY_INLINE std::uint8_t* own(const Schedule::Step& step) const {
    return row(step, senders & -std::uint64_t{has_bit(sides, step.place)});
  }
};

/// Merges the rows that `source` lists into a node's, and returns whether that grew.
template <class T, std::size_t row_bytes>
HWY_INLINE bool sweep_node(const std::uint8_t* own, std::uint8_t* destination, const std::uint8_t* last,
                           std::span<const std::uint32_t> sources, const TallyTables& tables, bool streaming,
                           PackedTally& tally) {
  alignas(64) std::uint8_t merged[row_bytes];
  T tile;
  bool grew = false;
  for (std::size_t offset = 0; offset < row_bytes; offset += T::bytes) {
    tile.load(own + offset);
    const std::uint32_t* source = sources.data();
    do {
      T::prefetch(last + source[rows_lead(row_bytes)] * row_bytes + offset);
      tile.merge(last + *source * row_bytes + offset);
    } while (++source < sources.data() + sources.size());
    grew |= tile.differs(own + offset);
    if (T::bytes < row_bytes) tile.store(merged + offset);
  }
  // For a narrow row, a branch would cost more than it saves.
  if (row_bytes > narrow_row && !grew) return false;
  auto sums = T::no_sums();
  for (std::size_t offset = 0; offset < row_bytes; offset += T::bytes) {
    if (T::bytes < row_bytes) tile.load(merged + offset);
    if (row_bytes > narrow_row && streaming) {
      tile.stream(destination + offset);
    } else {
      tile.store(destination + offset);
    }
    tile.tally(tables, sums);
  }
  tally = T::total(sums);
  return grew;
}

template <class C, std::size_t row_bytes>
void sweep_block(const RoundJob& job, const Schedule::Block& block, Worker& worker, std::uint64_t* changed) {
  using T = TileOf<C, std::min(row_bytes, widest_tile<C>)>;
  const TallyTables tables = job.tables;
  const std::uint64_t senders = job.layout.senders.size;
  const BlockRows<row_bytes> rows{job.generation[0], senders, job.round.number % 2 * senders,
                                  job.side + block.first / 64, job.last_generation()};
  const bool streaming = job.streaming;
  PackedTally* const tallies = at_least(worker.tallies, block_nodes);
  alignas(64) std::uint8_t grew[block_nodes] = {};

  const std::uint32_t* source = block.sources.data();
  for (const Schedule::Step& step : block.steps) {
    const std::uint8_t* own = rows.own(step);
    std::uint8_t* destination = rows.row(step, rows.next);
    if constexpr (row_bytes <= narrow_row) {
      T::prefetch(own + block_nodes * row_bytes);
      T::prefetch(destination + block_nodes * row_bytes);
    } else {
      TileOf<C, row_bytes>::prefetch(rows.own((&step)[Schedule::steps_ahead]));
    }
    const std::span<const std::uint32_t> sources(source, step.degree);
    PackedTally& tally = tallies[step.place];
    source += step.degree;
    std::uint8_t& flag = grew[step.place];
    flag = T::template starting_from<row_bytes>(own, row_bytes, [&]<class Quick>() HYPERBALL_INLINE_LAMBDA {
      return sweep_node<Quick, row_bytes>(own, destination, rows.last, sources, tables,
                                          streaming && own != destination, tally);
    });
  }
  if (streaming) hwy::FlushStream();

  double* const counts = at_least(worker.counts, block_nodes);
  std::uint16_t* const settles = at_least(worker.settles, block_nodes);
  estimate_all(job.counter.as<C>(), tallies, block.nodes, counts, settles);
  grow_block(job, block, grew, counts, worker.report);
  if constexpr (Settling<C>) {
    for (Node first = 0; first < block.nodes; first += 32) {
      unsigned any = 0;
      for (Node i = 0; i < 32; ++i) any |= settles[std::size_t{first} + i] & grew[std::size_t{first} + i];
      for (Node i = first; any != 0 && i < first + 32; ++i) {
        if ((settles[i] & grew[i]) != 0)
          settle_row<C>(job.row(block.first + i, job.round.number % 2), row_bytes);
      }
    }
  }
  const hn::CappedTag<std::uint8_t, 64> d;
  for (std::size_t i = 0; i < block_nodes; i += hn::Lanes(d))
    hn::StoreMaskBits(d, hn::Ne(hn::Load(d, grew + i), hn::Zero(d)),
                      reinterpret_cast<std::uint8_t*>(changed) + i / 8);
  worker.report.unions += block.sources.size();
}

template <class C, std::size_t row_bytes = 16>
BlockSweep* sweep_for_row(std::uint32_t wanted) {
  if constexpr (HWY_TARGET == HWY_EMU128 || row_bytes > Schedule::widest_row) {
    return nullptr;
  } else {
    return wanted == row_bytes ? sweep_block<C, row_bytes> : sweep_for_row<C, row_bytes * 2>(wanted);
  }
}

BlockSweep* choose_sweep(const AnyCounter& counter) {
  return counter.visit([]<class C>(const C& typed) { return sweep_for_row<C>(typed.row_bytes); });
}

}  // namespace
}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

BlockSweep* block_sweep(Simd simd, const AnyCounter& counter) {
  return HYPERBALL_FOR_SIMD(simd, choose_sweep)(counter);
}

}  // namespace hyperball::cpu
#endif
