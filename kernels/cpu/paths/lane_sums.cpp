#include "kernels/cpu/paths/lane_sums.hpp"

#include <algorithm>

#include "kernels/cpu/paths/network.hpp"
#include "kernels/cpu/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/paths/lane_sums.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, 8> tag;
using Doubles = hn::Vec<decltype(tag)>;
constexpr std::size_t width = hn::MaxLanes(tag);
constexpr std::size_t pair_parts = sweep_pairs / width;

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

/// Adds the upper half to the lower until one value is left.
template <class Tag>
HWY_INLINE double fold_lanes(Tag /*whole*/, hn::Vec<Tag> values) {
  if constexpr (hn::MaxLanes(Tag()) == 1) {
    return hn::GetLane(values);
  } else {
    constexpr hn::Half<Tag> half;
    return fold_lanes(half, hn::Add(hn::LowerHalf(half, values), hn::UpperHalf(half, values)));
  }
}

HWY_INLINE double fold(Doubles (&parts)[pair_parts]) {
  for (std::size_t half = pair_parts / 2; half > 0; half /= 2) {
    for (std::size_t i = 0; i < half; ++i) parts[i] = hn::Add(parts[i], parts[i + half]);
  }
  return fold_lanes(tag, parts[0]);
}

/// `terms(distances, weights)` is 0 for an infinite distance.
template <class Terms>
HWY_INLINE void add_pairs(const SampleBatch& batch, const SweptBlock& block, double* sums, double* spreads,
                          Terms terms) {
  for (std::size_t i = 0; i < block.nodes.size(); ++i) {
    const Node node = block.nodes[i];
    if (batch.horizons[node] == unreached) continue;
    const Doubles horizon = hn::Set(tag, batch.horizons[node]);
    const LaneRow& row = block.row(i);
    Doubles both[pair_parts];
    Doubles squares[pair_parts];
    for (std::size_t part = 0, lane = 0; part < pair_parts; ++part, lane += width) {
      const Doubles weights = hn::LoadU(tag, &batch.weights[lane]);
      const Doubles one = terms(hn::Max(hn::Load(tag, &row[lane]), horizon), weights);
      const Doubles other = terms(hn::Max(hn::Load(tag, &row[lane + sweep_pairs]), horizon), weights);
      both[part] = hn::Add(one, other);
      squares[part] = hn::Mul(hn::Sub(one, other), hn::Sub(one, other));
    }
    sums[node] += fold(both);
    if (spreads != nullptr) spreads[node] += fold(squares);
  }
}

}  // namespace

void add_to_sources(SourceSums& sums, const SweptBlock& block) {
  const double limit = std::min(sums.rim, std::numeric_limits<double>::max());
  const Doubles rim = hn::Set(tag, limit);
  double weights[Hierarchy::block_steps];
  for (std::size_t i = 0; i < block.nodes.size(); ++i)
    weights[i] = sums.weights != nullptr ? sums.weights[block.nodes[i]] : 1;
  for (std::size_t lane = 0; lane < sweep_lanes; lane += width) {
    const auto load = [&](const LaneRow& row) HYPERBALL_INLINE_LAMBDA { return hn::LoadU(tag, &row[lane]); };
    const auto store = [&](Doubles values, LaneRow& row)
                           HYPERBALL_INLINE_LAMBDA { hn::StoreU(values, tag, &row[lane]); };
    Doubles rounded = load(sums.inverses.rounded);
    Doubles errors = load(sums.inverses.errors);
    Doubles distances = load(sums.distances);
    Doubles reached = load(sums.weight);
    Doubles furthest = load(sums.furthest);
    for (std::size_t i = 0; i < block.nodes.size(); ++i) {
      const auto within = hn::Le(load(block.row(i)), rim);
      const Doubles distance = hn::IfThenElseZero(within, load(block.row(i)));
      const Doubles weight = hn::IfThenElseZero(within, hn::Set(tag, weights[i]));
      if (sums.with_inverses) add_exactly(over(weight, distance), rounded, errors);
      distances = hn::Add(distances, hn::Mul(weight, distance));
      reached = hn::Add(reached, weight);
      furthest = hn::Max(furthest, distance);
    }
    store(rounded, sums.inverses.rounded);
    store(errors, sums.inverses.errors);
    store(distances, sums.distances);
    store(reached, sums.weight);
    store(furthest, sums.furthest);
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

void add_to_nodes(const SampleBatch& batch, const SweptBlock& block, SampleBatch::Term term, double* sums,
                  double* spreads) {
  const Doubles infinity = hn::Set(tag, unreached);
  switch (term) {
    case SampleBatch::Term::inverse:
      return add_pairs(batch, block, sums, spreads,
                       [](Doubles distances, Doubles weights)
                           HYPERBALL_INLINE_LAMBDA { return over(weights, distances); });
    case SampleBatch::Term::distance:
      return add_pairs(batch, block, sums, spreads,
                       [&](Doubles distances, Doubles weights) HYPERBALL_INLINE_LAMBDA {
                         return hn::IfThenElseZero(hn::Lt(distances, infinity), hn::Mul(weights, distances));
                       });
    case SampleBatch::Term::one:
      return add_pairs(batch, block, sums, spreads,
                       [&](Doubles distances, Doubles weights) HYPERBALL_INLINE_LAMBDA {
                         return hn::IfThenElseZero(hn::Lt(distances, infinity), weights);
                       });
    case SampleBatch::Term::discount:
      return add_pairs(batch, block, sums, spreads,
                       [&](Doubles distances, Doubles weights) HYPERBALL_INLINE_LAMBDA {
                         double values[width];
                         hn::StoreU(distances, tag, values);
                         for (double& value : values)
                           value = value < unreached ? batch.discount->interpolated(value) : 0;
                         return hn::Mul(weights, hn::LoadU(tag, values));
                       });
  }
}

void add_hits_to_nodes(const SampleBatch& batch, const SweptBlock& block, std::uint32_t* hits,
                       double* covariances) {
  const Doubles infinity = hn::Set(tag, unreached);
  for (std::size_t i = 0; i < block.nodes.size(); ++i) {
    const Node node = block.nodes[i];
    const LaneRow& row = block.row(i);
    Doubles furthest = hn::Zero(tag);
    for (std::size_t lane = 0; lane < sweep_lanes; lane += width)
      furthest = hn::Max(furthest, hn::Load(tag, &row[lane]));
    if (hn::AllTrue(tag, hn::Lt(furthest, infinity))) {
      hits[node] += sweep_lanes;
      continue;
    }
    const Doubles horizon = hn::Set(tag, batch.horizons[node]);
    Doubles products[pair_parts];
    for (std::size_t part = 0, lane = 0; part < pair_parts; ++part, lane += width) {
      const Doubles weights = hn::LoadU(tag, &batch.weights[lane]);
      const Doubles one = hn::Load(tag, &row[lane]);
      const Doubles other = hn::Load(tag, &row[lane + sweep_pairs]);
      hits[node] += static_cast<std::uint32_t>(hn::CountTrue(tag, hn::Lt(one, infinity)) +
                                               hn::CountTrue(tag, hn::Lt(other, infinity)));
      products[part] =
          hn::IfThenElseZero(hn::Xor(hn::Lt(one, infinity), hn::Lt(other, infinity)),
                             hn::Mul(hn::Mul(weights, weights), hn::Max(hn::Min(one, other), horizon)));
    }
    covariances[node] += fold(products);
  }
}

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

void SourceSums::add(const SweptBlock& block, Simd simd) {
  HYPERBALL_FOR_SIMD(simd, add_to_sources)(*this, block);
}

void SampleBatch::add(const SweptBlock& block, Term term, double* sums, double* spreads) const {
  HYPERBALL_FOR_SIMD(simd, add_to_nodes)(*this, block, term, sums, spreads);
}

void SampleBatch::add_hits(const SweptBlock& block, std::uint32_t* hits, double* covariances) const {
  HYPERBALL_FOR_SIMD(simd, add_hits_to_nodes)(*this, block, hits, covariances);
}

}  // namespace hyperball::cpu
#endif
