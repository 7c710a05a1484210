// The two orders in which a batch visits the nodes: `ByLevels` for arcs, and `ByDistances` for lengths.
//
// In either, a lane goes on from a node only once it has come over all its shortest arcs into it, and lanes go
// on together where they can. An order offers:
//
//   trace(spread)            Calls `spread(index)` for each visit, which calls `arrive` for each step.
//   retrace(scans, gather)   Calls `gather(index)` for the visits backwards. That may scan if `scans`.
//   going_on(visit)          Its lanes that may go further.
//   open_lanes(arc)          Of those, the ones in which an arc from its node lies on a shortest path.
//   distances(node)          The row of the present visit.
//
// Highway includes this once for each instruction set, hence the guard that toggles.
#if defined(HYPERBALL_ORDERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HYPERBALL_ORDERS_INL
#undef HYPERBALL_ORDERS_INL
#else
#define HYPERBALL_ORDERS_INL
#endif

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <queue>
#include <utility>

#include "hyperball/error.hpp"
#include "kernels/cpu/brandes/brandes.hpp"
#include "kernels/cpu/brandes/rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {

using Visit = BrandesSpace::Visit;

/// The searches advance level by level together. A node is visited once for each level at which some lanes
/// reach it, so sources that see the graph alike share the scans of its list.
template <class Real>
class ByLevels {
 public:
  ByLevels(const BrandesTask& task, std::span<const Source> sources, BrandesSpace& space)
      : graph_(task.successors.csr()),
        sources_(sources),
        radius_(std::ranges::max(task.radii)),
        seen_(space.seen.data()),
        arriving_(space.arriving.data()),
        reached_(space.reached.data()),
        visits_(space.visits.data()),
        marks_(space.marks.data()),
        marked_words_(space.marked_words) {}

  static double margin(bool of_arcs) { return margin_by_arcs(of_arcs); }
  static double unit() { return 1; }
  static double length(std::uint64_t /*arc*/) { return 1; }
  [[nodiscard]] std::uint64_t first_arc(Node node) const { return graph_.offsets[node]; }
  [[nodiscard]] const std::uint64_t* offsets() const { return graph_.offsets; }
  HWY_INLINE void prefetch_arc(std::uint64_t arc) const { __builtin_prefetch(graph_.targets + arc); }
  [[nodiscard]] Node target(std::uint64_t arc) const { return graph_.targets[arc]; }
  [[nodiscard]] const double* distances(Node /*node*/) const { return distances_; }
  [[nodiscard]] std::span<const Node> reached() const { return {reached_, reached_count_}; }
  [[nodiscard]] std::size_t visits() const { return count_; }

  template <class Spread>
  HWY_INLINE void trace(Spread spread) {
    const Node last_start = std::ranges::max(sources_, {}, &Source::start).start;
    for (std::size_t level = 0; level <= last_start || levels_.back() < count_; ++level) {
      for (std::size_t i = 0; i < sources_.size(); ++i) {
        if (sources_[i].start == level) arrive(sources_[i].node, 1U << lane_of_source(i, Real::lanes));
      }
      const std::size_t first = levels_.back();
      const std::size_t last = levels_.emplace_back(count_);
      sort_visits({visits_ + first, visits_ + last});
      for (std::size_t i = first; i < last; ++i) {
        Visit& visit = visits_[i];
        visit.lanes = std::exchange(arriving_[visit.node], 0);
        reached_[reached_count_] = visit.node;
        reached_count_ += seen_[visit.node] == 0 ? 1 : 0;
        seen_[visit.node] |= visit.lanes;
      }
      enter(level);
      for (std::size_t i = first; i < last; ++i) {
        __builtin_prefetch(graph_.offsets + visits_[std::min(i + 8, last - 1)].node);
        __builtin_prefetch(graph_.targets + graph_.offsets[visits_[std::min(i + 4, last - 1)].node]);
        spread(i);
      }
    }
  }

  /// For its scans, `seen_` is taken back to what it was at each level.
  template <class Gather>
  HWY_INLINE void retrace(bool scans, Gather gather) {
    for (std::size_t i = 0; scans && i < count_; ++i) seen_[visits_[i].node] |= visits_[i].lanes;
    for (std::size_t level = levels_.size() - 1; level-- > 0;) {
      enter(level);
      for (std::size_t i = levels_[level + 1]; i-- > levels_[level];) gather(i);
      for (std::size_t i = levels_[level]; scans && i < levels_[level + 1]; ++i)
        seen_[visits_[i].node] ^= visits_[i].lanes;
    }
  }

  [[nodiscard]] unsigned going_on(const Visit& visit) const { return visit.lanes & going_on_; }
  [[nodiscard]] unsigned open_lanes(std::uint64_t arc) const { return ~unsigned{seen_[target(arc)]}; }
  static void prefetch_distances(Node /*node*/) {}

  HWY_INLINE void arrive(Node node, unsigned lanes) {
    const LaneSet before = arriving_[node];
    arriving_[node] = static_cast<LaneSet>(before | lanes);
    visits_[count_].node = node;
    count_ += before == 0 ? 1 : 0;
  }

 private:
  /// Beyond 2^53 a count of paths is rounded, and the order of its terms shows. This order is also a GPU's.
  void sort_visits(std::span<Visit> visits) {
    if (visits.size() < marked_words_.size() / 4) {
      std::ranges::sort(visits, {}, &Visit::node);
      return;
    }
    for (const Visit& visit : visits) {
      marks_[visit.node / 64] |= std::uint64_t{1} << (visit.node % 64);
      marked_words_[visit.node / 4096] |= std::uint64_t{1} << (visit.node / 64 % 64);
    }
    auto next = visits.begin();
    for (std::size_t group = 0; group < marked_words_.size(); ++group) {
      for (std::uint64_t words = std::exchange(marked_words_[group], 0); words != 0; words &= words - 1) {
        const std::size_t word = group * 64 + static_cast<unsigned>(std::countr_zero(words));
        for (std::uint64_t bits = std::exchange(marks_[word], 0); bits != 0; bits &= bits - 1)
          next++->node = static_cast<Node>(word * 64 + static_cast<unsigned>(std::countr_zero(bits)));
      }
    }
  }

  void enter(std::size_t level) {
    for (std::size_t i = 0; i < sources_.size(); ++i)
      distances_[lane_of_source(i, Real::lanes)] = to_double(level) - to_double(sources_[i].start);
    going_on_ = Real::load(distances_).at_most(Real::all(radius_ - 1));
  }

  HWY_ALIGN double distances_[Real::lanes] = {};
  Csr graph_;
  std::span<const Source> sources_;
  double radius_;
  LaneSet* seen_;
  LaneSet* arriving_;
  Node* reached_;
  Visit* visits_;
  std::uint64_t* marks_;
  std::span<std::uint64_t> marked_words_;
  std::vector<std::size_t> levels_{0};  ///< Where each starts among the visits.
  std::size_t count_ = 0;
  std::size_t reached_count_ = 0;
  unsigned going_on_ = 0;
};

/// The distances are known, and tell each arc's lanes. A node waits until all its lanes have come. Where lanes
/// cross, nodes wait for each other, and one must let go the lanes that it has. On roads and meshes the nearest
/// does, and far from the sources a node then has one visit. In a denser graph lanes cross everywhere, the
/// nearest nodes would go again for each, and the one that has waited longest is the better choice.
template <class Real>
class ByDistances {
 public:
  ByDistances(const BrandesTask& task, std::span<const Source> sources, BrandesSpace& space)
      : network_(*task.network),
        offsets_(network_.offsets.data()),
        links_(network_.links.data()),
        distances_(space.distances.value()),
        sources_(sources),
        slack_(task.slack),
        seen_(space.seen.data()),
        shortest_(space.shortest.data()),
        waiting_(space.waiting.data()),
        crowds_(space.crowds.data()),
        visits_(space.visits.data()) {}

  /// It is below 0, so that a pair at distance 0 splits evenly.
  static double margin(bool /*of_arcs*/) { return -0x1p-50; }
  /// No path is as long.
  [[nodiscard]] double unit() const {
    return std::ldexp(1.0, std::clamp(std::ilogb(network_.longest_path), -1000, 1020) + 1);
  }
  [[nodiscard]] double length(std::uint64_t arc) const { return links_[arc].length; }
  [[nodiscard]] std::uint64_t first_arc(Node node) const { return offsets_[node]; }
  [[nodiscard]] const std::uint64_t* offsets() const { return offsets_; }
  HWY_INLINE void prefetch_arc(std::uint64_t arc) const { __builtin_prefetch(links_ + arc); }
  [[nodiscard]] Node target(std::uint64_t arc) const { return links_[arc].target; }
  [[nodiscard]] const double* distances(Node node) const { return distances_.row(node); }
  [[nodiscard]] std::span<const Node> reached() const { return distances_.reached(); }
  [[nodiscard]] std::size_t visits() const { return count_; }

  template <class Spread>
  HWY_INLINE void trace(Spread spread) {
    const bool sparse = network_.links.size() <= 8 * std::uint64_t{network_.nodes()};
    mark_shortest_arcs();
    for (std::size_t i = 0; i < sources_.size(); ++i)
      arrive(sources_[i].node, 1U << lane_of_source(i, Real::lanes));
    while (!complete_.empty() || (sparse ? let_nearest_go() : let_oldest_go())) {
      const Node node = complete_.back();
      complete_.pop_back();
      const LaneSet lanes = std::exchange(waiting_[node].ready, 0);
      waiting_[node].due ^= lanes;
      visits_[count_] = {node, 0, lanes};
      spread(count_++);
    }
    if (std::ranges::any_of(reached(), [&](Node node) { return waiting_[node].due != 0; }))
      throw Error(
          "the shortest paths are too close in length to count beside arcs of length 0; merge the ends "
          "of those");
  }

  template <class Gather>
  HWY_INLINE void retrace(bool /*scans*/, Gather gather) {
    for (std::size_t i = count_; i-- > 0;) gather(i);
  }

  static unsigned going_on(const Visit& visit) { return visit.lanes; }
  [[nodiscard]] unsigned open_lanes(std::uint64_t arc) const { return shortest_[arc]; }
  HWY_INLINE void prefetch_distances(Node node) const {
    for (std::size_t lane = 0; lane < Real::lanes; lane += 8) __builtin_prefetch(distances(node) + lane);
  }

  HWY_INLINE void arrive(Node node, unsigned lanes) {
    BrandesSpace::Waiting& waiting = waiting_[node];
    for (unsigned early = lanes & waiting.crowded; early != 0; early &= early - 1) {
      const int lane = std::countr_zero(early);
      lanes ^= 1U << lane;
      if (--crowds_[node * Real::lanes + lane] == 0) waiting.crowded ^= 1U << lane;
    }
    if (lanes == 0) return;
    const LaneSet before = std::exchange(waiting.ready, waiting.ready | lanes);
    __builtin_prefetch(links_ + offsets_[node]);
    __builtin_prefetch(shortest_ + offsets_[node]);
    if (waiting.ready == waiting.due) {
      complete_.push_back(node);
    } else if (before == 0) {
      incomplete_.push_back(node);
    }
  }

 private:
  HWY_INLINE void mark_shortest_arcs() {
    const std::span<const Node> nodes = reached();
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const Node soon = nodes[std::min(i + 8, nodes.size() - 1)];
      prefetch_distances(soon);
      if (offsets_[soon] < offsets_[soon + 1]) prefetch_distances(links_[offsets_[soon + 1] - 1].target);
      const Node node = nodes[i];
      const Real here = Real::load(distances(node));
      waiting_[node].due = here.at_most(Real::all(unreached));
      for (std::uint64_t arc = offsets_[node], end = offsets_[node + 1]; arc < end; ++arc) {
        const Node to = links_[arc].target;
        const Real there = Real::load(distances(to));
        const LaneSet lanes = shortest_[arc] =
            (here + Real::all(links_[arc].length))
                .at_most((there * Real::all(tie_factor)).min(there + Real::all(slack_)));
        for (unsigned again = lanes & seen_[to]; again != 0; again &= again - 1) {
          ++crowds_[to * Real::lanes + std::countr_zero(again)];
          waiting_[to].crowded |= again;
        }
        seen_[to] |= lanes;
      }
    }
  }

  // These two return false if no lane is left waiting.

  bool let_oldest_go() {
    for (; complete_.empty() && !incomplete_.empty(); incomplete_.pop_front()) {
      if (waiting_[incomplete_.front()].ready != 0) complete_.push_back(incomplete_.front());
    }
    return !complete_.empty();
  }

  bool let_nearest_go() {
    for (const Node node : incomplete_) {
      if (waiting_[node].ready == 0) continue;
      const Real row = Real::load(distances(node));
      const LaneSet lanes = row.at_most(Real::all(unreached));
      nearest_.emplace(row.in(lanes).total() / std::popcount(lanes), node);
    }
    incomplete_.clear();
    for (; complete_.empty() && !nearest_.empty(); nearest_.pop()) {
      if (waiting_[nearest_.top().second].ready != 0) complete_.push_back(nearest_.top().second);
    }
    return !complete_.empty();
  }

  const Network& network_;
  const std::uint64_t* offsets_;
  const Link* links_;
  const LaneDistances& distances_;
  std::span<const Source> sources_;
  double slack_;
  LaneSet* seen_;
  LaneSet* shortest_;
  BrandesSpace::Waiting* waiting_;
  Node* crowds_;
  Visit* visits_;
  std::size_t count_ = 0;
  std::vector<Node> complete_;
  std::deque<Node> incomplete_;  ///< Those that are not yet among the `nearest_`.
  std::priority_queue<std::pair<double, Node>, std::vector<std::pair<double, Node>>, std::greater<>> nearest_;
};

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
