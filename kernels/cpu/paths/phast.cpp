#include "kernels/cpu/paths/phast.hpp"

#include <algorithm>
#include <deque>
#include <queue>
#include <utility>

#include "kernels/common/portable.hpp"
#include "kernels/cpu/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/paths/phast.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, 8> tag;
constexpr std::size_t width = hn::MaxLanes(tag);
constexpr std::size_t parts = sweep_lanes / width;
constexpr unsigned steps_between_corrections = 64;

/// Returns whether the way over `from` is shorter in any lane.
HWY_INLINE bool relax(const LaneRow& from, double length, LaneRow& to) {
  auto shorter = hn::FirstN(tag, 0);
  for (std::size_t lane = 0; lane < sweep_lanes; lane += width) {
    const auto offered = hn::Add(hn::LoadU(tag, &from[lane]), hn::Set(tag, length));
    const auto known = hn::LoadU(tag, &to[lane]);
    shorter = hn::Or(shorter, hn::Lt(offered, known));
    hn::StoreU(hn::Min(offered, known), tag, &to[lane]);
  }
  return !hn::AllFalse(tag, shorter);
}

/// Takes the nodes from the lowest up, so that each has its final row when it is passed on.
void climb(Phast::State& sweep, std::span<const Node> sources) {
  const Hierarchy& hierarchy = sweep.hierarchy;
  LaneRow nowhere;
  nowhere.fill(unreached);
  std::fill(sweep.rows.data() + sweep.core.first, sweep.rows.data() + sweep.core.last, nowhere);
  sweep.climbed.clear();
  const auto row_of = [&](Node step) -> LaneRow& {
    return step < hierarchy.core ? sweep.rows[step] : sweep.climbed.try_emplace(step, nowhere).first->second;
  };
  for (std::size_t i = 0; i < sources.size(); ++i) row_of(hierarchy.steps[sources[i]])[lane_of(i)] = 0;
  const double* const lengths = hierarchy.leaving(sweep.heading);
  for (auto place = sweep.climbed.end(); place != sweep.climbed.begin();) {
    const auto& [step, row] = *--place;
    for (std::uint64_t i = hierarchy.offsets[step]; i < hierarchy.offsets[step + 1]; ++i) {
      if (lengths[i] < unreached) relax(row, lengths[i], row_of(hierarchy.other_steps[i]));
    }
  }
}

/// Takes the core in the order of Dijkstra's algorithm from all sources as one. For sources that are close
/// together, that is nearly each lane's own order. A node whose row falls later is passed on again, as in
/// Bellman and Ford's algorithm.
void cross(Phast::State& sweep) {
  const Hierarchy& hierarchy = sweep.hierarchy;
  const double* const lengths = hierarchy.leaving(sweep.heading);
  std::vector<double> nearest(hierarchy.core);
  std::vector<std::uint8_t> passed_on(hierarchy.core);
  std::priority_queue<std::pair<double, Node>, std::vector<std::pair<double, Node>>, std::greater<>> queue;
  for (Node step = sweep.core.first; step < sweep.core.last; ++step) {
    auto least = hn::Set(tag, unreached);
    for (std::size_t lane = 0; lane < sweep_lanes; lane += width)
      least = hn::Min(least, hn::Load(tag, &sweep.rows[step][lane]));
    nearest[step] = hn::GetLane(hn::MinOfLanes(tag, least));
    if (nearest[step] < unreached) queue.emplace(nearest[step], step);
  }
  std::deque<Node> again;
  const auto pass_on = [&](Node step) HYPERBALL_INLINE_LAMBDA {
    passed_on[step] = 1;
    const LaneRow row = sweep.rows[step];
    for (std::uint64_t i = hierarchy.offsets[step]; i < hierarchy.offsets[step + 1]; ++i) {
      const Node other = hierarchy.other_steps[i];
      if (relax(row, lengths[i], sweep.rows[other]) && std::exchange(passed_on[other], 0) != 0)
        again.push_back(other);
    }
  };
  while (!queue.empty()) {
    for (unsigned taken = 0; taken < steps_between_corrections && !queue.empty(); ++taken) {
      const auto [distance, step] = queue.top();
      queue.pop();
      if (distance > nearest[step]) continue;
      pass_on(step);
      for (std::uint64_t i = hierarchy.offsets[step]; i < hierarchy.offsets[step + 1]; ++i) {
        const Node other = hierarchy.other_steps[i];
        if (distance + lengths[i] < nearest[other])
          queue.emplace(nearest[other] = distance + lengths[i], other);
      }
    }
    for (; !again.empty(); again.pop_front()) pass_on(again.front());
  }
}

}  // namespace

void climb_and_cross(Phast::State& sweep, std::span<const Node> sources) {
  climb(sweep, sources);
  cross(sweep);
}

void descend(Phast::State& sweep, Node first, Node last) {
  const Hierarchy& hierarchy = sweep.hierarchy;
  const std::uint64_t* const offsets = hierarchy.offsets.data();
  const Node* const slots = hierarchy.slots.data();
  const Node* const other_slots = hierarchy.other_slots.data();
  const double* const lengths = hierarchy.arriving(sweep.heading);
  LaneRow* const rows = sweep.rows.data();
  const auto first_climbed = [&] { return sweep.climbed.empty() ? last : sweep.climbed.begin()->first; };
  for (Node step = first, climbed = first_climbed(); step < last; ++step) {
    hn::Vec<decltype(tag)> best[parts];
    for (auto& part : best) part = hn::Set(tag, unreached);
    for (std::uint64_t i = offsets[step], end = offsets[step + 1]; i < end; ++i) {
      const LaneRow& above = rows[other_slots[i]];
      const auto length = hn::Set(tag, lengths[i]);
      for (std::size_t part = 0; part < parts; ++part)
        best[part] = hn::Min(best[part], hn::Add(hn::Load(tag, &above[part * width]), length));
    }
    LaneRow& row = rows[slots[step]];
    for (std::size_t part = 0; part < parts; ++part) hn::Store(best[part], tag, &row[part * width]);
    if (step == climbed) [[unlikely]] {
      relax(sweep.climbed.extract(sweep.climbed.begin()).mapped(), 0, row);
      climbed = first_climbed();
    }
  }
}

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

Phast::Phast(const Hierarchy& hierarchy, Simd simd)
    : state_{hierarchy, Buffer<LaneRow>(hierarchy.slot_count)}, simd_(simd) {}

double Phast::bytes(const Hierarchy& hierarchy) {
  return to_double(hierarchy.slot_count) * sizeof(LaneRow) + to_double(hierarchy.core) * 64;
}

void Phast::start(std::span<const Node> sources, Heading heading, Stretch nodes) {
  const Hierarchy& hierarchy = state_.hierarchy;
  const std::span core = std::span(hierarchy.nodes).first(hierarchy.core);
  const auto in_core_before = [&](Node node) {
    return static_cast<Node>(std::ranges::lower_bound(core, node) - core.begin());
  };
  state_.heading = heading;
  state_.core = {in_core_before(nodes.first), in_core_before(nodes.last)};
  state_.below = {hierarchy.core + nodes.first - state_.core.first,
                  hierarchy.core + nodes.last - state_.core.last};
  HYPERBALL_FOR_SIMD(simd_, climb_and_cross)(state_, sources);
}

std::optional<SweptBlock> Phast::next() {
  const bool in_core = state_.core.first < state_.core.last;
  Stretch& left = in_core ? state_.core : state_.below;
  if (left.first == left.last) return std::nullopt;
  const Node count =
      std::min<Node>(Hierarchy::block_steps - left.first % Hierarchy::block_steps, left.last - left.first);
  const Node first = std::exchange(left.first, left.first + count);
  if (!in_core) HYPERBALL_FOR_SIMD(simd_, descend)(state_, first, left.first);
  return SweptBlock{first, std::span(state_.hierarchy.nodes).subspan(first, count),
                    state_.hierarchy.slots.data() + first, state_.rows.data()};
}

}  // namespace hyperball::cpu
#endif
