// A row's places are worked out in vectors before any count is touched. A store whose address is still being
// computed can hold up the loads behind it.
#include "kernels/cpu/paths/pair_histogram.hpp"

#include "kernels/cpu/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/paths/pair_histogram.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> tag;
constexpr hn::RebindToUnsigned<decltype(tag)> word_tag;
constexpr std::size_t width = hn::MaxLanes(tag);
constexpr std::size_t lanes = sweep_lanes<double>;
constexpr std::size_t copies = PairHistogram::copies;

}  // namespace

void count_pairs(PairHistogram& histogram, const SweptNodes<double>& block, double longest) {
  const PairPlaces places = histogram.places;
  const auto zero = hn::Zero(tag);
  // Adding this leaves a whole number in the low bits.
  const auto shift = hn::Set(tag, 0x1p52);
  const auto least = hn::Set(tag, places.bins.least);
  const auto first_bin = hn::ShiftRight<FineBins::dropped_bits>(hn::BitCast(word_tag, least));
  const auto binned_steps = hn::Set(tag, places.bins.least > 0 ? FineBins::useful_steps : 0);
  for (std::size_t i = 0; i < block.nodes.size(); ++i) {
    const double weight = histogram.node_weights != nullptr ? histogram.node_weights[block.nodes[i]] : 1;
    HWY_ALIGN std::uint64_t steps[lanes];
    HWY_ALIGN std::uint64_t bins[lanes];
    HWY_ALIGN double counts[lanes];
    HWY_ALIGN double bin_counts[lanes];
    auto any_binned = hn::FirstN(tag, 0);
    auto any_zero = hn::FirstN(tag, 0);
    for (std::size_t lane = 0; lane < lanes; lane += width) {
      const auto given = hn::Load(tag, &block.row(i)[lane]);
      const auto counted = hn::And(hn::Gt(given, zero), hn::Le(given, hn::Set(tag, longest)));
      const auto distance = hn::IfThenElseZero(counted, given);
      const auto count = hn::IfThenElseZero(
          counted, hn::Mul(hn::LoadU(tag, &histogram.source_weights[lane]), hn::Set(tag, weight)));
      const auto before = hn::Floor(hn::Mul(distance, hn::Set(tag, places.steps_per_length)));
      const auto binned = hn::And(counted, hn::Lt(before, binned_steps));
      hn::Store(hn::BitCast(word_tag, hn::Xor(hn::Add(before, shift), shift)), word_tag, steps + lane);
      hn::Store(count, tag, counts + lane);
      const auto bits = hn::BitCast(word_tag, hn::Max(distance, least));
      hn::Store(hn::Sub(hn::ShiftRight<FineBins::dropped_bits>(bits), first_bin), word_tag, bins + lane);
      hn::Store(hn::IfThenElseZero(binned, count), tag, bin_counts + lane);
      any_binned = hn::Or(any_binned, binned);
      any_zero = hn::Or(any_zero, hn::Eq(given, zero));
    }
    double* const beyond_zero = histogram.steps.data() + copies;
    for (std::size_t lane = 0; lane < lanes; ++lane)
      beyond_zero[copies * steps[lane] + lane % copies] += counts[lane];
    if (!hn::AllFalse(tag, any_binned)) {
      for (std::size_t lane = 0; lane < lanes; ++lane)
        histogram.bins[copies * bins[lane] + lane % copies] += bin_counts[lane];
    }
    if (hn::AllFalse(tag, any_zero)) continue;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      if (block.row(i)[lane] == 0 && block.nodes[i] != histogram.sources[lane])
        histogram.steps[0] += weight * histogram.source_weights[lane];
    }
  }
}

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

void PairHistogram::add(const SweptNodes<double>& block, double longest, Simd simd) {
  // What is not counted adds 0 to step 1 and to bin 0.
  steps.resize(copies * (std::max<std::size_t>(places.step(longest), 1) + 1));
  if (places.bins.least > 0) bins.resize(copies * (places.bins.of(longest) + 1));
  HYPERBALL_FOR_SIMD(simd, count_pairs)(*this, block, longest);
  if (longest == 0) steps.resize(copies);
}

}  // namespace hyperball::cpu
#endif
