// Brandes's algorithm from a batch of sources at once, one in each vector lane.
//
// The searches advance level by level together. A node is visited once for each level at which some lanes reach
// it, so sources that see the graph alike share the scans of its lists. A scan keeps, without branching, the
// arcs that lie on shortest paths; only those touch rows of path counts, and the way back walks them again.
//
// On the way back a node's count of paths p gives way to (1 + dependency) / p, which its predecessors add up.
// Lanes never mix until a visit's dependencies are summed, in a fixed order.
#include "kernels/cpu/paths/brandes.hpp"

#include <algorithm>
#include <utility>

#include "kernels/cpu/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/paths/brandes.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Visit = BrandesSpace::Visit;
using Step = BrandesSpace::Step;

constexpr hn::CappedTag<double, 8> tag;
using Doubles = hn::Vec<decltype(tag)>;
constexpr std::size_t width = hn::MaxLanes(tag);
constexpr std::size_t parts = batch_lanes / width;

// Counting from a tiny unit uses both halves of the range of exponents. The margins leave room for a factor of
// the number of nodes in the reciprocals.
constexpr double one_path = 0x1p-950;
constexpr double most_paths = 0x1p950;

constexpr std::uint64_t arcs_between_reports = 1U << 22U;

/// The lanes of `lanes` that fall in vector number `part` of a row.
HWY_INLINE auto lane_mask(unsigned lanes, std::size_t part) {
  const std::uint8_t bits[8] = {static_cast<std::uint8_t>(lanes >> (part * width))};
  return hn::LoadMaskBits(tag, bits);
}

/// Adds the upper half to the lower until one value is left.
HWY_INLINE double fold(double* values) {
  for (std::size_t half = batch_lanes / 2; half > 0; half /= 2) {
    for (std::size_t i = 0; i < half; ++i) values[i] += values[i + half];
  }
  return values[0];
}

class Search {
 public:
  Search(const Lists& graph, BrandesSpace& space, const std::function<void()>& progress)
      : graph_(graph.csr()),
        paths_(space.paths.data()),
        seen_(space.seen.data()),
        arriving_(space.arriving.data()),
        visits_(space.visits.data()),
        trail_(space.trail.data()),
        trail_limit_(trail_ + (space.trail.size() - graph.nodes())),
        levels_(space.levels),
        progress_(progress) {}

  /// Counts shortest paths. Returns the lanes that overflowed.
  LaneSet forward(std::span<const Source> sources, std::uint64_t longest) {
    levels_.assign(1, 0);
    std::size_t lane = 0;
    std::size_t ended = 0;
    for (std::uint64_t level = 0;; ++level) {
      if (levels_.back() == count_) {
        if (lane == sources.size()) return overflowed_;
        level = sources[lane].start;
      }
      for (; lane < sources.size() && sources[lane].start == level; ++lane) {
        arrive({sources[lane].node, static_cast<LaneSet>(1U << lane)});
        row(sources[lane].node)[lane] = one_path;
      }
      const std::size_t first = levels_.back();
      const std::size_t last = count_;
      levels_.push_back(last);
      for (std::size_t i = first; i < last; ++i) {
        Visit& visit = visits_[i];
        visit.lanes = std::exchange(arriving_[visit.node], 0);
        seen_[visit.node] |= visit.lanes;
      }
      while (ended < lane && level - sources[ended].start >= longest) ++ended;
      for (std::size_t i = first; i < last; ++i) spread(i, static_cast<LaneSet>(0xffffU << ended));
    }
  }

  void backward(std::span<const Source> sources, DependencySums& totals) {
    for (std::size_t level = levels_.size() - 1; level-- > 0;) {
      // Where the trail ran out, `arriving` must show the next level again.
      const bool rescan = levels_[level + 1] > remembered_ && level + 2 < levels_.size();
      if (rescan) mark_level(level + 1, true);
      for (std::size_t i = levels_[level + 1]; i-- > levels_[level];) gather(i, sources, totals);
      if (rescan) mark_level(level + 1, false);
    }
  }

  void clean() {
    for (std::size_t i = 0; i < count_; ++i) {
      const Node node = visits_[i].node;
      if (std::exchange(seen_[node], 0) != 0) std::fill_n(row(node), batch_lanes, 0);
    }
  }

 private:
  [[nodiscard]] double* row(Node node) const { return paths_ + std::size_t{node} * batch_lanes; }

  HWY_INLINE void arrive(Step step) {
    const LaneSet before = arriving_[step.node];
    arriving_[step.node] = before | step.lanes;
    visits_[count_].node = step.node;
    count_ += before == 0 ? 1 : 0;
  }

  /// Writes at the end of the trail the arcs of `visit` to nodes whose `marks ^ flip` share a lane with it.
  HWY_INLINE Node scan(Visit visit, const LaneSet* marks, unsigned flip) {
    const Node* arc = graph_.targets + graph_.offsets[visit.node];
    const Node* const end = graph_.targets + graph_.offsets[visit.node + 1];
    work_ += static_cast<std::uint64_t>(end - arc);
    if (work_ > arcs_between_reports) {
      work_ = 0;
      progress_();
    }
    Step* const steps = trail_;
    std::size_t kept = 0;
    for (; arc != end; ++arc) {
      const Node node = *arc;
      const auto lanes = static_cast<LaneSet>(visit.lanes & (marks[node] ^ flip));
      steps[kept] = {node, lanes};
      kept += lanes != 0 ? 1 : 0;
    }
    return static_cast<Node>(kept);
  }

  HWY_INLINE void spread(std::size_t index, LaneSet going_on) {
    Visit& visit = visits_[index];
    Doubles paths[parts];
    Doubles most = hn::Zero(tag);
    for (std::size_t part = 0; part < parts; ++part) {
      paths[part] = hn::Load(tag, row(visit.node) + part * width);
      most = hn::Max(most, paths[part]);
    }
    if (!hn::AllTrue(tag, hn::Le(most, hn::Set(tag, most_paths)))) note_overflow(visit.node);

    const Node steps = visit.steps =
        scan({visit.node, 0, static_cast<LaneSet>(visit.lanes & going_on)}, seen_, 0xffff);
    for (const Step step : std::span(trail_, steps)) {
      arrive(step);
      double* counts = row(step.node);
      for (std::size_t part = 0; part < parts; ++part, counts += width) {
        const Doubles old = hn::Load(tag, counts);
        hn::Store(hn::IfThenElse(lane_mask(step.lanes, part), hn::Add(old, paths[part]), old), tag, counts);
      }
    }
    if (remembered_ == index && trail_ + steps <= trail_limit_) {
      trail_ += steps;
      ++remembered_;
    }
  }

  void note_overflow(Node node) {
    for (std::size_t lane = 0; lane < batch_lanes; ++lane) {
      if (row(node)[lane] > most_paths) overflowed_ |= static_cast<LaneSet>(1U << lane);
    }
  }

  void mark_level(std::size_t level, bool on) {
    for (std::size_t i = levels_[level]; i < levels_[level + 1]; ++i)
      arriving_[visits_[i].node] = on ? visits_[i].lanes : 0;
  }

  HWY_INLINE void gather(std::size_t index, std::span<const Source> sources, DependencySums& totals) {
    const Visit visit = visits_[index];
    if (index < remembered_) {
      trail_ -= visit.steps;
    } else if (visit.steps > 0) {
      scan(visit, arriving_, 0);
    }
    Doubles sums[parts];
    for (Doubles& sum : sums) sum = hn::Zero(tag);
    for (const Step step : std::span(trail_, visit.steps)) {
      for (std::size_t part = 0; part < parts; ++part) {
        const Doubles share = hn::Load(tag, row(step.node) + part * width);
        sums[part] = hn::IfThenElse(lane_mask(step.lanes, part), hn::Add(sums[part], share), sums[part]);
      }
    }

    HWY_ALIGN double dependencies[batch_lanes];
    const Doubles one = hn::Set(tag, 1);
    const unsigned counted = visit.lanes & ~unsigned{overflowed_};
    for (std::size_t part = 0; part < parts; ++part) {
      double* counts = row(visit.node) + part * width;
      const auto here = lane_mask(counted, part);
      const Doubles old = hn::Load(tag, counts);
      const Doubles paths = hn::IfThenElse(here, old, one);
      hn::Store(hn::IfThenElseZero(here, hn::Mul(paths, sums[part])), tag, dependencies + part * width);
      hn::Store(hn::IfThenElse(here, hn::Add(hn::Div(one, paths), sums[part]), old), tag, counts);
    }
    if (visit.steps == 0) return;

    for (std::size_t lane = 0; lane < sources.size(); ++lane) {
      if (sources[lane].node == visit.node) dependencies[lane] = 0;
    }
    if (totals.has_squares()) {
      HWY_ALIGN double squares[batch_lanes];
      for (std::size_t lane = 0; lane < batch_lanes; ++lane)
        squares[lane] = dependencies[lane] * dependencies[lane];
      totals.add_square(visit.node, fold(squares));
    }
    totals.add(visit.node, fold(dependencies));
  }

  Csr graph_;
  double* paths_;
  LaneSet* seen_;
  LaneSet* arriving_;
  Visit* visits_;
  Step* trail_;  ///< The end of what is remembered. One more list always fits after it.
  const Step* trail_limit_;
  std::vector<std::size_t>& levels_;
  const std::function<void()>& progress_;
  std::size_t count_ = 0;       ///< Of visits.
  std::size_t remembered_ = 0;  ///< The visits whose steps are on the trail.
  std::uint64_t work_ = 0;
  LaneSet overflowed_ = 0;
};

}  // namespace

LaneSet search_batch(const Lists& graph, std::span<const Source> sources, std::uint64_t longest,
                     BrandesSpace& space, DependencySums& totals, const std::function<void()>& progress) {
  Search search(graph, space, progress);
  const LaneSet overflowed = search.forward(sources, longest);
  search.backward(sources, totals);
  search.clean();
  return overflowed;
}

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

BrandesSpace::BrandesSpace(Node nodes, std::uint64_t trail_steps)
    : paths(std::size_t{nodes} * batch_lanes),
      seen(nodes),
      arriving(nodes),
      visits(std::size_t{nodes} * batch_lanes + 1),
      trail(trail_steps + nodes) {}

double BrandesSpace::bytes(Node nodes, std::uint64_t trail_steps) {
  constexpr std::size_t each =
      batch_lanes * (sizeof(double) + sizeof(Visit)) + 2 * sizeof(LaneSet) + sizeof(Step);
  return static_cast<double>(nodes) * each + static_cast<double>(trail_steps) * sizeof(Step);
}

LaneSet add_dependencies(const Lists& graph, std::span<const Source> sources, std::uint64_t longest, Simd simd,
                         BrandesSpace& space, DependencySums& totals, const std::function<void()>& progress) {
  return HYPERBALL_FOR_SIMD(simd, search_batch)(graph, sources, longest, space, totals, progress);
}

}  // namespace hyperball::cpu
#endif
