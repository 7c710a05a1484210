#include "kernels/cpu/paths/phast.hpp"

#include <algorithm>
#include <cmath>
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

namespace hn = hwy::HWY_NAMESPACE;

template <class Real>
class SweepKernels {
 public:
  static void start(SweepState<Real>& sweep, std::span<const Node> sources) {
    climb(sweep, sources);
    cross(sweep);
  }

  static void descend(SweepState<Real>& sweep, Node first, Node last) {
    const Hierarchy& hierarchy = sweep.hierarchy;
    const std::uint64_t* const offsets = hierarchy.offsets.data();
    const Node* const slots = hierarchy.slots.data();
    const Node* const other_slots = hierarchy.other_slots.data();
    const double* const lengths = hierarchy.arriving(sweep.heading);
    Row* const rows = sweep.rows.data();
    const auto first_climbed = [&] { return sweep.climbed.empty() ? last : sweep.climbed.begin()->first; };
    for (Node step = first, climbed = first_climbed(); step < last; ++step) {
      hn::Vec<Tag> best[parts];
      for (auto& part : best) part = hn::Set(Tag(), infinity);
      for (std::uint64_t i = offsets[step], end = offsets[step + 1]; i < end; ++i) {
        const Row& above = rows[other_slots[i]];
        const auto length = hn::Set(Tag(), sweep.scaled(lengths[i]));
        for (std::size_t part = 0; part < parts; ++part)
          best[part] = hn::Min(best[part], hn::Add(hn::Load(Tag(), &above[part * width]), length));
      }
      Row& row = rows[slots[step]];
      for (std::size_t part = 0; part < parts; ++part) hn::Store(best[part], Tag(), &row[part * width]);
      if (step == climbed) [[unlikely]] {
        relax(sweep.climbed.extract(sweep.climbed.begin()).mapped(), 0, row);
        climbed = first_climbed();
      }
    }
  }

 private:
  using Row = LaneRow<Real>;
  using Tag = hn::ScalableTag<Real>;
  static constexpr std::size_t width = hn::MaxLanes(Tag());
  static constexpr std::size_t parts = sweep_lanes<Real> / width;
  static constexpr Real infinity = std::numeric_limits<Real>::infinity();
  static constexpr unsigned steps_between_corrections = 64;

  /// Returns whether the way over `from` is shorter in any lane.
  static HWY_INLINE bool relax(const Row& from, Real length, Row& to) {
    auto shorter = hn::FirstN(Tag(), 0);
    for (std::size_t lane = 0; lane < from.size(); lane += width) {
      const auto offered = hn::Add(hn::LoadU(Tag(), &from[lane]), hn::Set(Tag(), length));
      const auto known = hn::LoadU(Tag(), &to[lane]);
      shorter = hn::Or(shorter, hn::Lt(offered, known));
      hn::StoreU(hn::Min(offered, known), Tag(), &to[lane]);
    }
    return !hn::AllFalse(Tag(), shorter);
  }

  /// Takes the nodes from the lowest up, so that each has its final row when it is passed on.
  static void climb(SweepState<Real>& sweep, std::span<const Node> sources) {
    const Hierarchy& hierarchy = sweep.hierarchy;
    Row nowhere;
    nowhere.fill(infinity);
    std::fill(sweep.rows.data() + sweep.core.first, sweep.rows.data() + sweep.core.last, nowhere);
    sweep.climbed.clear();
    const auto row_of = [&](Node step) -> Row& {
      return step < hierarchy.core ? sweep.rows[step] : sweep.climbed.try_emplace(step, nowhere).first->second;
    };
    for (std::size_t i = 0; i < sources.size(); ++i) row_of(hierarchy.steps[sources[i]])[lane_of<Real>(i)] = 0;
    const double* const lengths = hierarchy.leaving(sweep.heading);
    for (auto place = sweep.climbed.end(); place != sweep.climbed.begin();) {
      const auto& [step, row] = *--place;
      for (std::uint64_t i = hierarchy.offsets[step]; i < hierarchy.offsets[step + 1]; ++i) {
        if (lengths[i] < unreached) relax(row, sweep.scaled(lengths[i]), row_of(hierarchy.other_steps[i]));
      }
    }
  }

  /// Takes the core in the order of Dijkstra's algorithm from all sources as one. For sources that are close
  /// together, that is nearly each lane's own order. A node whose row falls later is passed on again, as in
  /// Bellman and Ford's algorithm.
  static void cross(SweepState<Real>& sweep) {
    const Hierarchy& hierarchy = sweep.hierarchy;
    const double* const lengths = hierarchy.leaving(sweep.heading);
    std::vector<Real> nearest(hierarchy.core);
    std::priority_queue<std::pair<Real, Node>, std::vector<std::pair<Real, Node>>, std::greater<>> queue;
    for (Node step = sweep.core.first; step < sweep.core.last; ++step) {
      auto least = hn::Set(Tag(), infinity);
      for (std::size_t part = 0; part < parts; ++part)
        least = hn::Min(least, hn::Load(Tag(), &sweep.rows[step][part * width]));
      nearest[step] = hn::GetLane(hn::MinOfLanes(Tag(), least));
      if (nearest[step] < infinity) queue.emplace(nearest[step], step);
    }
    std::vector<std::uint8_t> passed_on(hierarchy.core);
    std::deque<Node> again;
    const auto pass_on = [&](Node step) HYPERBALL_INLINE_LAMBDA {
      passed_on[step] = 1;
      sweep.passes_left -= static_cast<std::int64_t>(hierarchy.offsets[step + 1] - hierarchy.offsets[step]);
      const Row row = sweep.rows[step];
      for (std::uint64_t i = hierarchy.offsets[step]; i < hierarchy.offsets[step + 1]; ++i) {
        const Node other = hierarchy.other_steps[i];
        if (relax(row, sweep.scaled(lengths[i]), sweep.rows[other]) && std::exchange(passed_on[other], 0) != 0)
          again.push_back(other);
      }
    };
    while (!queue.empty() && sweep.passes_left > 0) {
      for (unsigned taken = 0; taken < steps_between_corrections && !queue.empty(); ++taken) {
        const auto [distance, step] = queue.top();
        queue.pop();
        if (distance > nearest[step]) continue;
        pass_on(step);
        for (std::uint64_t i = hierarchy.offsets[step]; i < hierarchy.offsets[step + 1]; ++i) {
          const Node other = hierarchy.other_steps[i];
          const Real onward = distance + sweep.scaled(lengths[i]);
          if (onward < nearest[other]) queue.emplace(nearest[other] = onward, other);
        }
      }
      for (; !again.empty() && sweep.passes_left > 0; again.pop_front()) pass_on(again.front());
    }
  }
};

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

template <class Real>
void Phast<Real>::start(std::span<const Node> sources, Heading heading, Stretch nodes) {
  const Hierarchy& hierarchy = state_.hierarchy;
  const std::span core = std::span(hierarchy.nodes).first(hierarchy.core);
  const auto in_core_before = [&](Node node) {
    return static_cast<Node>(std::ranges::lower_bound(core, node) - core.begin());
  };
  state_.heading = heading;
  state_.core = {in_core_before(nodes.first), in_core_before(nodes.last)};
  state_.below = {hierarchy.core + nodes.first - state_.core.first,
                  hierarchy.core + nodes.last - state_.core.last};
  HYPERBALL_FOR_SIMD(simd_, SweepKernels<Real>::start)(state_, sources);
}

template <class Real>
std::optional<SweptNodes<Real>> Phast<Real>::next() {
  const bool in_core = state_.core.first < state_.core.last;
  Stretch& left = in_core ? state_.core : state_.below;
  if (left.first == left.last) return std::nullopt;
  const Node count =
      std::min<Node>(Hierarchy::block_steps - left.first % Hierarchy::block_steps, left.last - left.first);
  const Node first = std::exchange(left.first, left.first + count);
  if (!in_core) HYPERBALL_FOR_SIMD(simd_, SweepKernels<Real>::descend)(state_, first, left.first);
  return SweptNodes<Real>{first, std::span(state_.hierarchy.nodes).subspan(first, count),
                          state_.hierarchy.slots.data() + first, state_.rows.data()};
}

template class Phast<float>;
template class Phast<double>;

double sweep_work(const Hierarchy& hierarchy, double scale, Simd simd, double most) {
  constexpr double sums_work = 4;
  // It writes a row, and mostly misses the nearest caches.
  constexpr double pass_work = 2;
  const double nodes = to_double(hierarchy.size());
  const double below =
      sums_work + to_double(hierarchy.offsets.back() - hierarchy.offsets[hierarchy.core]) / nodes;
  if (hierarchy.core == 0) return below;

  // The sources of a usual batch lie in a 64th of the order.
  std::vector<Node> sources(sweep_lanes<float>);
  const std::size_t stretch = hierarchy.size() / 64;
  const std::size_t first =
      std::min<std::size_t>(hierarchy.nodes[hierarchy.core / 2], hierarchy.size() - stretch);
  for (std::size_t i = 0; i < sources.size(); ++i)
    sources[i] = static_cast<Node>(first + i * stretch / sources.size());
  const auto passes = static_cast<std::int64_t>((most - below) / pass_work * nodes);
  SweepState<float> trial{hierarchy, scale, Buffer<LaneRow<float>>(hierarchy.core)};
  trial.core = {0, hierarchy.core};
  trial.passes_left = passes;
  HYPERBALL_FOR_SIMD(simd, SweepKernels<float>::start)(trial, sources);
  return trial.passes_left > 0 ? below + pass_work * to_double(passes - trial.passes_left) / nodes : HUGE_VAL;
}

double sweep_bytes(const Hierarchy& hierarchy) {
  return to_double(hierarchy.slot_count) * sweep_row_bytes + to_double(hierarchy.core) * 64;
}

}  // namespace hyperball::cpu
#endif
