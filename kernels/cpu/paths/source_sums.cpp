#include "kernels/cpu/paths/source_sums.hpp"

#include <algorithm>

#include "kernels/cpu/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/paths/source_sums.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> tag;
using Doubles = hn::Vec<decltype(tag)>;
constexpr std::size_t width = hn::MaxLanes(tag);

/// 0 at distance 0.
HWY_INLINE Doubles over(Doubles weight, Doubles distance) {
  return hn::IfThenZeroElse(hn::Eq(distance, hn::Zero(tag)), hn::Div(weight, distance));
}

/// Knuth's two-sum.
HWY_INLINE void add_exactly(Doubles term, Doubles& rounded, Doubles& errors) {
  const Doubles sum = hn::Add(rounded, term);
  const Doubles added = hn::Sub(sum, rounded);
  errors = hn::Add(errors, hn::Add(hn::Sub(rounded, hn::Sub(sum, added)), hn::Sub(term, added)));
  rounded = sum;
}

}  // namespace

void add_to_sources(SourceSums& sums, const SweptNodes<double>& block) {
  const double limit = std::min(sums.rim, std::numeric_limits<double>::max());
  const Doubles rim = hn::Set(tag, limit);
  double weights[Hierarchy::block_steps];
  for (std::size_t i = 0; i < block.nodes.size(); ++i)
    weights[i] = sums.weights != nullptr ? sums.weights[block.nodes[i]] : 1;
  for (std::size_t lane = 0; lane < sweep_lanes<double>; lane += width) {
    const auto load = [&](const LaneRow<double>& row)
                          HYPERBALL_INLINE_LAMBDA { return hn::LoadU(tag, &row[lane]); };
    const auto store = [&](Doubles values, LaneRow<double>& row)
                           HYPERBALL_INLINE_LAMBDA { hn::StoreU(values, tag, &row[lane]); };
    // Calls `add(distances, weights)`. Both are 0 for a node beyond the rim.
    const auto for_nodes = [&](auto add) HYPERBALL_INLINE_LAMBDA {
      for (std::size_t i = 0; i < block.nodes.size(); ++i) {
        const auto within = hn::Le(load(block.row(i)), rim);
        add(hn::IfThenElseZero(within, load(block.row(i))),
            hn::IfThenElseZero(within, hn::Set(tag, weights[i])));
      }
    };
    Doubles rounded = load(sums.inverses.rounded);
    Doubles errors = load(sums.inverses.errors);
    Doubles furthest = load(sums.furthest);
    for_nodes([&, kind = sums.of_inverses](Doubles distance, Doubles weight) HYPERBALL_INLINE_LAMBDA {
      if (kind == SourceSums::Inverses::plain) rounded = hn::Add(rounded, over(weight, distance));
      if (kind == SourceSums::Inverses::with_errors) add_exactly(over(weight, distance), rounded, errors);
      furthest = hn::Max(furthest, distance);
    });
    store(rounded, sums.inverses.rounded);
    store(errors, sums.inverses.errors);
    store(furthest, sums.furthest);

    if (sums.with_distances) {
      Doubles distances = load(sums.distances);
      Doubles squares = load(sums.squares);
      Doubles reached = load(sums.weight);
      for_nodes([&](Doubles distance, Doubles weight) HYPERBALL_INLINE_LAMBDA {
        distances = hn::Add(distances, hn::Mul(weight, distance));
        squares = hn::Add(squares, hn::Mul(hn::Mul(weight, distance), distance));
        reached = hn::Add(reached, weight);
      });
      store(distances, sums.distances);
      store(squares, sums.squares);
      store(reached, sums.weight);
    }
    if (sums.discount == nullptr) continue;

    rounded = load(sums.discounted.rounded);
    errors = load(sums.discounted.errors);
    double terms[Hierarchy::block_steps][width];
    for (std::size_t i = 0; i < block.nodes.size(); ++i) {
      for (std::size_t k = 0; k < width; ++k) {
        const double distance = block.row(i)[lane + k];
        terms[i][k] = distance <= limit ? weights[i] * sums.discount->exact(distance) : 0;
      }
    }
    for (std::size_t i = 0; i < block.nodes.size(); ++i) add_exactly(hn::LoadU(tag, terms[i]), rounded, errors);
    store(rounded, sums.discounted.rounded);
    store(errors, sums.discounted.errors);
  }
}

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

void SourceSums::add(const SweptNodes<double>& block, Simd simd) {
  HYPERBALL_FOR_SIMD(simd, add_to_sources)(*this, block);
}

}  // namespace hyperball::cpu
#endif
