#include "kernels/cpu/paths/sample_sums.hpp"

#include <algorithm>

#include "kernels/cpu/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/paths/sample_sums.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> tag;
using Floats = hn::Vec<decltype(tag)>;
constexpr std::size_t width = hn::MaxLanes(tag);
constexpr std::size_t pairs = sweep_lanes<float> / 2;
constexpr std::size_t parts = pairs / width;

HWY_INLINE auto reached(Floats distances) { return hn::Lt(distances, hn::Set(tag, HUGE_VALF)); }

/// Adds the upper half to the lower until one value is left.
template <class Tag>
HWY_INLINE float fold_lanes(Tag /*whole*/, hn::Vec<Tag> values) {
  if constexpr (hn::MaxLanes(Tag()) == 1) {
    return hn::GetLane(values);
  } else {
    constexpr hn::Half<Tag> half;
    return fold_lanes(half, hn::Add(hn::LowerHalf(half, values), hn::UpperHalf(half, values)));
  }
}

HWY_INLINE double fold(Floats (&values)[parts]) {
  for (std::size_t half = parts / 2; half > 0; half /= 2) {
    for (std::size_t i = 0; i < half; ++i) values[i] = hn::Add(values[i], values[i + half]);
  }
  return fold_lanes(tag, values[0]);
}

/// Calls `add(node, the distances from the first source of each pair, those from the second)`.
template <class Add>
HWY_INLINE void for_nodes(const SampleSums& sample, const SweptNodes<float>& block, Add add) {
  const double* const horizons = sample.horizons;
  const double scale = sample.scale;
  for (std::size_t i = 0; i < block.nodes.size(); ++i) {
    const Node node = block.nodes[i];
    if (horizons[node] == unreached) continue;
    const Floats horizon = hn::Set(tag, static_cast<float>(horizons[node] * scale));
    Floats first[parts];
    Floats second[parts];
    for (std::size_t part = 0; part < parts; ++part) {
      first[part] = hn::Max(hn::Load(tag, &block.row(i)[part * width]), horizon);
      second[part] = hn::Max(hn::Load(tag, &block.row(i)[part * width + pairs]), horizon);
    }
    add(node, first, second);
  }
}

/// A source adds `unit` times the `terms` of its distances.
template <class Terms>
HWY_INLINE void add_terms(const SampleSums& sample, const SweptNodes<float>& block, double unit, double* sums,
                          double* spreads, Terms terms) {
  for_nodes(sample, block, [&](Node node, const Floats* first, const Floats* second) HYPERBALL_INLINE_LAMBDA {
    Floats both[parts];
    Floats squares[parts];
    for (std::size_t part = 0; part < parts; ++part) {
      const Floats one = terms(first[part]);
      const Floats other = terms(second[part]);
      both[part] = hn::Add(one, other);
      squares[part] = hn::Mul(hn::Sub(one, other), hn::Sub(one, other));
    }
    sums[node] += unit * fold(both);
    if (spreads != nullptr) spreads[node] += unit * fold(squares) * unit;
  });
}

/// In doubles, since a discount can fall below any float.
void add_discounts(const SampleSums& sample, const SweptNodes<float>& block, double* sums, double* spreads) {
  const double per_scale = 1 / sample.scale;
  for (std::size_t i = 0; i < block.nodes.size(); ++i) {
    const Node node = block.nodes[i];
    const double horizon = sample.horizons[node];
    if (horizon == unreached) continue;
    const auto term = [&](float distance) {
      return distance < HUGE_VALF ? sample.discount->interpolated(std::max(distance * per_scale, horizon)) : 0;
    };
    double both = 0;
    double squares = 0;
    for (std::size_t pair = 0; pair < pairs; ++pair) {
      const double one = term(block.row(i)[pair]);
      const double other = term(block.row(i)[pair + pairs]);
      both += one + other;
      squares += (one - other) * (one - other);
    }
    sums[node] += sample.weight * both;
    if (spreads != nullptr) spreads[node] += sample.weight * squares * sample.weight;
  }
}

}  // namespace

void add_sample(const SampleSums& sample, const SweptNodes<float>& block, SampleSums::Term term, double* sums,
                double* spreads) {
  switch (term) {
    case SampleSums::Term::inverse:
      return add_terms(sample, block, sample.weight * sample.scale, sums, spreads,
                       [](Floats distances) HYPERBALL_INLINE_LAMBDA {
                         return hn::IfThenZeroElse(hn::Eq(distances, hn::Zero(tag)),
                                                   hn::Div(hn::Set(tag, 1), distances));
                       });
    case SampleSums::Term::distance:
      return add_terms(sample, block, sample.weight / sample.scale, sums, spreads,
                       [](Floats distances) HYPERBALL_INLINE_LAMBDA {
                         return hn::IfThenElseZero(reached(distances), distances);
                       });
    case SampleSums::Term::one:
      return add_terms(sample, block, sample.weight, sums, spreads,
                       [](Floats distances) HYPERBALL_INLINE_LAMBDA {
                         return hn::IfThenElseZero(reached(distances), hn::Set(tag, 1));
                       });
    case SampleSums::Term::discount:
      return add_discounts(sample, block, sums, spreads);
  }
}

void add_sample_hits(const SweptNodes<float>& block, double hit, double* hits) {
  for (std::size_t i = 0; i < block.nodes.size(); ++i) {
    if (hits[block.nodes[i]] >= 1) continue;
    std::size_t count = 0;
    for (std::size_t lane = 0; lane < 2 * pairs; lane += width)
      count += hn::CountTrue(tag, reached(hn::Load(tag, &block.row(i)[lane])));
    hits[block.nodes[i]] += hit * to_double(count);
  }
}

void add_sample_covariances(const SampleSums& sample, const SweptNodes<float>& block, double* covariances) {
  const double unit = sample.weight * sample.weight / sample.scale;
  for_nodes(sample, block, [&](Node node, const Floats* first, const Floats* second) HYPERBALL_INLINE_LAMBDA {
    Floats alone[parts];
    for (std::size_t part = 0; part < parts; ++part) {
      alone[part] = hn::IfThenElseZero(hn::Xor(reached(first[part]), reached(second[part])),
                                       hn::Min(first[part], second[part]));
    }
    covariances[node] += unit * fold(alone);
  });
}

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

void SampleSums::add(const SweptNodes<float>& block, Term term, double* sums, double* spreads) const {
  HYPERBALL_FOR_SIMD(simd, add_sample)(*this, block, term, sums, spreads);
}

void SampleSums::add_hits(const SweptNodes<float>& block, double hit, double* hits) const {
  HYPERBALL_FOR_SIMD(simd, add_sample_hits)(block, hit, hits);
}

void SampleSums::add_covariances(const SweptNodes<float>& block, double* covariances) const {
  HYPERBALL_FOR_SIMD(simd, add_sample_covariances)(*this, block, covariances);
}

}  // namespace hyperball::cpu
#endif
