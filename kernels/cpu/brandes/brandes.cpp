// On the way out, a visit scans its node's arcs and keeps those that lie on shortest paths.
// Only these steps touch rows of path counts, and the way back walks them again.
//
// On the way back, a node's count of paths p gives way to the weight of all targets onward from it, for each
// path that reaches it: (its own weight + its dependency) / p. Its predecessors add these up.
//
// Linear scaling (Geisberger, Sanders and Schultes) credits a point at distance x on a path of length d with
// the share (x - m) / (d - 2m), for a margin m. So a target's weight is divided by the one, and a credit is
// multiplied by the other. The paper has no margin. With it, a source next to a node, whose dependency on it is
// the most uneven, leaves the whole of a longer path to the other end.
#include "kernels/cpu/brandes/brandes.hpp"

#include "kernels/cpu/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/brandes/brandes.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include "kernels/cpu/brandes/orders-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {

template <class Counts, template <class> class Order>
class Search {
 public:
  static bool run(const BrandesTask& task, std::span<const Source> sources, BrandesSpace& space,
                  std::span<DependencySums> totals, const std::function<void()>& progress) {
    Search search(task, sources, space, progress);
    search.count_paths();
    if (!search.overflowed_) search.set_out_trips(totals[0]);
    for (std::size_t i = 0; i < totals.size() && !search.overflowed_; ++i) {
      search.walk_back(task.radii[i], (i + 1 < totals.size() ? space.onward : space.paths).data(), totals[i]);
      search.square_contrasts(totals[i]);
    }
    search.clean();
    return !search.overflowed_;
  }

 private:
  using Real = Counts::Real;
  using Step = BrandesSpace::Step;
  static constexpr std::size_t lanes = Counts::lanes;
  static constexpr std::size_t ahead = BrandesSpace::steps_ahead;
  static constexpr std::uint64_t steps_between_reports = 1U << 20U;

  Search(const BrandesTask& task, std::span<const Source> sources, BrandesSpace& space,
         const std::function<void()>& progress)
      : order_(task, sources, space),
        task_(task),
        sources_(sources),
        space_(space),
        progress_(progress),
        paths_(space.paths.data()),
        visits_(space.visits.data()),
        trail_(space.trail.data() + ahead),
        uncounted_(trail_),
        per_length_(1 / order_.unit()),
        margin_(order_.margin(task.of_arcs)) {
    for (std::size_t i = 0; i < sources.size(); ++i) {
      const std::size_t lane = lane_of_source(i, lanes);
      weights_[lane] = sources[i].weight;
      contrasts_[lane] = sources[i].contrast;
      own(sources[i].node) |= static_cast<LaneSet>(1U << lane);
      void* const counts = row(paths_, sources[i].node);
      Counts::all(Counts::one_path).in(1U << lane, Counts::load(counts)).store(counts);
    }
  }

  static std::byte* row(std::byte* rows, Node node) { return rows + node * sizeof(Counts); }
  LaneSet& own(Node node) { return space_.own[task_.owners.empty() ? node : task_.owners[node]]; }
  [[nodiscard]] NodeWeights weights(Node node) const {
    return task_.weights.empty() ? NodeWeights{task_.usual_weight, 1} : task_.weights[node];
  }

  /// Writes the steps of `visit` at the end of the trail, after which one more list always fits. It marks the
  /// arcs first, so that neither a branch nor the address of a store waits for each one's lanes.
  HWY_INLINE Node scan(const Visit& visit) {
    const unsigned going = order_.going_on(visit);
    const std::uint64_t first = order_.first_arc(visit.node);
    const std::uint64_t last = going != 0 ? order_.first_arc(visit.node + 1) : first;
    Step* step = trail_;
    for (std::uint64_t base = first; base < last; base += 64) {
      std::uint64_t marks = 0;
      for (std::uint64_t arc = std::min(base + 64, last); arc-- > base;)
        marks = 2 * marks + ((order_.open_lanes(arc) & going) != 0 ? 1 : 0);
      for (; marks != 0; marks &= marks - 1) {
        const std::uint64_t arc = base + static_cast<unsigned>(std::countr_zero(marks));
        *step++ = {task_.of_arcs ? static_cast<Node>(arc - first) : order_.target(arc),
                   static_cast<LaneSet>(order_.open_lanes(arc) & going)};
      }
    }
    const auto kept = static_cast<Node>(step - trail_);
    if ((work_ += kept + 1) > steps_between_reports) {
      work_ = 0;
      progress_();
    }
    return kept;
  }

  [[nodiscard]] HWY_INLINE Node target(const Visit& visit, Step step) const {
    return task_.of_arcs ? order_.target(order_.first_arc(visit.node) + step.to) : step.to;
  }

  static HWY_INLINE void prefetch_row(std::byte* rows, Node node) {
    for (std::size_t byte = 0; byte < sizeof(Counts); byte += 64) __builtin_prefetch(row(rows, node) + byte);
  }
  HWY_INLINE void prefetch_visit(std::size_t index) const {
    const Node node = visits_[index].node;
    prefetch_row(paths_, node);
    if (!task_.weights.empty()) __builtin_prefetch(&task_.weights[node]);
  }

  /// The counting lags behind the scans as far as the trail allows, so that it knows which rows to fetch.
  void count_paths() {
    const Step* const trail_limit = space_.trail.end() - ahead - task_.nodes();
    order_.trace([&](std::size_t index) HYPERBALL_INLINE_LAMBDA {
      const Visit& visit = visits_[index];
      const Node steps = visits_[index].steps = scan(visit);
      for (const Step step : std::span(trail_, steps)) order_.arrive(target(visit, step), step.lanes);
      if (index == remembered_ && trail_ + steps <= trail_limit) {
        trail_ += steps;
        ++remembered_;
      } else {
        count_up_to(index + 1);
        uncounted_ = trail_;
      }
    });
    count_up_to(order_.visits());
  }

  void count_up_to(std::size_t last) {
    std::byte* const rows = paths_;
    const Step* step = uncounted_;
    for (std::size_t index = std::exchange(counted_, last); index < last; ++index) {
      prefetch_visit(std::min(index + ahead, last - 1));
      const Visit visit = visits_[index];
      const Counts paths = Counts::load(row(rows, visit.node)) * Counts::all(weights(visit.node).copies);
      overflowed_ |= paths.overflows();
      for (const Step* const end = step + visit.steps; step != end; ++step) {
        if (!task_.of_arcs) prefetch_row(rows, step[ahead].to);
        std::byte* const counts = row(rows, target(visit, *step));
        (Counts::load(counts) + paths.in(step->lanes)).store(counts);
      }
    }
  }

  /// Calls `visit(lane, target, weight)` for each trip of each source.
  template <class Visit>
  void each_trip(Visit visit) const {
    const Csr& trips = task_.trips;
    for (std::size_t i = 0; trips.offsets != nullptr && i < sources_.size(); ++i) {
      for (std::uint64_t trip = trips.offsets[sources_[i].node]; trip < trips.offsets[sources_[i].node + 1];
           ++trip)
        visit(lane_of_source(i, lanes), trips.targets[trip], trips.weights[trip]);
    }
  }

  void set_out_trips(DependencySums& totals) {
    each_trip([&](std::size_t lane, Node target, double weight) {
      space_.amounts[target * lanes + lane] = weight;
      space_.wanted[target] |= static_cast<LaneSet>(1U << lane);
      if ((space_.seen[target] >> lane) % 2 == 0) totals.add_stranded(weights_[lane] * weight);
    });
  }

  /// The weight of a node as a target, in these lanes.
  HWY_INLINE Counts as_target(Node node, double weight, unsigned set) const {
    if (task_.trips.offsets == nullptr) return Counts::all(weight).in(set);
    set &= space_.wanted[node];
    return set == 0 ? Counts::all(0) : Counts(Real::load(&space_.amounts[node * lanes]).in(set));
  }

  /// What the way back needs a few visits after this one.
  HWY_INLINE void prefetch_before(std::size_t index, const DependencySums& totals) const {
    const std::size_t soon = index - std::min(index, ahead);
    prefetch_visit(soon);
    order_.prefetch_distances(visits_[soon].node);
    __builtin_prefetch(&space_.own[visits_[soon].node]);
    if (task_.of_arcs) {
      __builtin_prefetch(order_.offsets() + visits_[soon].node);
      if (const Visit& next = visits_[index - std::min(index, ahead / 2)]; next.steps > 0) {
        order_.prefetch_arc(order_.first_arc(next.node));
        totals.prefetch(order_.first_arc(next.node));
      }
    } else if (visits_[soon].steps > 0) {
      totals.prefetch(visits_[soon].node);
      if (task_.credit == Credit::scaled) __builtin_prefetch(&space_.contrasts[visits_[soon].node * lanes / 2]);
    }
  }

  /// Only the last walk may have the rows of the paths as `onward`.
  void walk_back(double radius, std::byte* onward, DependencySums& totals) {
    Step* const trail_end = trail_;
    order_.retrace(remembered_ < order_.visits(), [&](std::size_t index) HYPERBALL_INLINE_LAMBDA {
      const Visit visit = visits_[index];
      if (index < remembered_) trail_ -= visit.steps;
      prefetch_before(index, totals);
      std::byte* const result = row(onward, visit.node);
      unsigned within = visit.lanes;
      if (radius < unreached)
        within &= Real::load(order_.distances(visit.node)).at_most(Real::all(radius * tie_factor));
      if (within == 0) return Counts::all(0).in(visit.lanes, Counts::load(result)).store(result);
      if (index >= remembered_ && visit.steps > 0) scan(visit);
      gather(visit, within, onward, totals).in(visit.lanes, Counts::load(result)).store(result);
    });
    trail_ = trail_end;
  }

  /// Credits the node or its arcs, and returns its row for the way back.
  HWY_INLINE Counts gather(const Visit& visit, unsigned within, std::byte* onward, DependencySums& totals) {
    const auto [weight, copies] = weights(visit.node);
    const unsigned others = within & ~unsigned{own(visit.node)};
    const bool scaled = task_.credit == Credit::scaled;
    const Counts paths = Counts::load(row(paths_, visit.node)).in(within, Counts::all(1));
    const auto distances_less = [&](double margin) HYPERBALL_INLINE_LAMBDA {
      return Real::load(order_.distances(visit.node)) * Real::all(per_length_) + Real::all(-margin);
    };
    Counts beyond = Counts::all(0);
    if (visit.steps > 0 && task_.of_arcs) {
      const std::uint64_t first = order_.first_arc(visit.node);
      const Counts leaving = paths * Counts::all(copies);
      const Real position = scaled ? distances_less(margin_).in(within) : Real::all(1);
      for (const Step step : std::span(trail_, visit.steps)) {
        const std::uint64_t arc = first + step.to;
        const Counts next = Counts::load(row(onward, order_.target(arc))).in(step.lanes);
        beyond = beyond + next;
        const Real flows = (leaving * next).real();
        credit(arc, step.lanes,
               scaled ? flows * (position + Real::all(order_.length(arc) * per_length_ / 2)) : flows, totals);
      }
      beyond = beyond * Counts::all(copies);
    } else if (visit.steps > 0) {
      for (const Step* step = trail_ + visit.steps; step-- != trail_;) {
        prefetch_row(onward, (step - ahead)->to);
        beyond = beyond + Counts::load(row(onward, step->to)).in(step->lanes);
      }
      beyond = beyond * Counts::all(copies);
      const Real dependencies = (paths * beyond).real();
      credit(visit.node, visit.lanes,
             (scaled ? dependencies * distances_less(margin_) : dependencies).in(others), totals);
    }
    if (!scaled) return beyond + as_target(visit.node, weight, others) / paths;
    // A target that is nearer than two margins has nothing on the way to it to credit.
    const Real spans = distances_less(2 * margin_);
    const unsigned ends = others & Real::all(0).at_most(spans);
    return beyond + as_target(visit.node, weight, ends) / (paths * Counts(spans.in(ends, Real::all(1))));
  }

  /// `set` has the lanes that come to the item now.
  HWY_INLINE void credit(std::uint64_t item, unsigned set, const Real& values, DependencySums& totals) {
    const Real weighted = values * Real::load(weights_);
    totals.add(item, weighted.total());
    if (task_.credit == Credit::with_squares) totals.add_square(item, (weighted * weighted).total());
    if (task_.credit != Credit::scaled) return;
    const Real contrasts = (values * Real::load(contrasts_)).pair_sums();
    if (set >> (lanes / 2) == set % (1U << (lanes / 2)))
      return totals.add_square(item, (contrasts * contrasts).total());
    // The other lane of some pair comes at another time, if at all.
    float* const kept = &space_.contrasts[item * lanes / 2];
    (contrasts + Real::load_half(kept)).store_half(kept);
    space_.unsquared.push_back(item);
  }

  void square_contrasts(DependencySums& totals) {
    const std::vector<std::uint64_t>& items = space_.unsquared;
    for (std::size_t i = 0; i < items.size(); ++i) {
      const std::uint64_t soon = items[std::min(i + ahead, items.size() - 1)];
      __builtin_prefetch(&space_.contrasts[soon * lanes / 2]);
      totals.prefetch(soon);
      float* const kept = &space_.contrasts[items[i] * lanes / 2];
      const Real contrasts = Real::load_half(kept);
      totals.add_square(items[i], (contrasts * contrasts).total());
      Real::all(0).store_half(kept);
    }
    space_.unsquared.clear();
  }

  /// It takes in all nodes if most were reached, since their own order is the quickest.
  void clean() {
    const std::span<const Node> reached = order_.reached();
    const bool all = reached.size() > task_.nodes() / 2;
    for (Node i = 0, count = all ? task_.nodes() : static_cast<Node>(reached.size()); i < count; ++i) {
      const Node node = all ? i : reached[i];
      space_.seen[node] = 0;
      Counts::all(0).store(row(paths_, node));
    }
    for (const Source& source : sources_) own(source.node) = 0;
    each_trip([&](std::size_t, Node target, double) { space_.wanted[target] = 0; });
  }

  HWY_ALIGN double weights_[lanes] = {};
  HWY_ALIGN double contrasts_[lanes] = {};
  Order<Real> order_;
  const BrandesTask task_;
  std::span<const Source> sources_;
  BrandesSpace& space_;
  const std::function<void()>& progress_;
  std::byte* paths_;
  Visit* visits_;
  Step* trail_;  ///< The end of what is remembered.
  const Step* uncounted_;
  double per_length_;
  double margin_;
  std::size_t remembered_ = 0;  ///< The visits whose steps are on the trail.
  std::size_t counted_ = 0;
  std::uint64_t work_ = 0;
  bool overflowed_ = false;
};

using ArcSearch = Search<Reals<batch_lanes>, ByLevels>;
using LengthSearch = Search<Reals<batch_lanes>, ByDistances>;

}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

static std::size_t row_bytes(std::size_t lanes) {
  return lanes * (lanes == wide_lanes ? sizeof(WideNumber) : sizeof(double));
}

BrandesSpace::BrandesSpace(const BrandesTask& task, std::size_t lane_count, std::uint64_t trail_steps)
    : lanes(lane_count),
      paths(task.nodes() * row_bytes(lanes)),
      onward(task.radii.size() > 1 ? paths.size() : 0),
      contrasts(task.credit == Credit::scaled ? task.items() * lanes / 2 : 0),
      own(task.nodes()),
      seen(task.nodes()),
      visits(task.nodes() * lanes + 1),
      trail(trail_steps + task.nodes() + 2 * steps_ahead),
      amounts(task.trips.offsets != nullptr ? task.nodes() * lanes : 0),
      wanted(amounts.size() / lanes) {
  if (task.network == nullptr) {
    arriving = Buffer<LaneSet>(task.nodes());
    reached = Buffer<Node>(std::size_t{task.nodes()} + 1);
    marks = Buffer<std::uint64_t>(divide_up(task.nodes(), 64));
    marked_words = Buffer<std::uint64_t>(divide_up(marks.size(), 64));
  } else {
    distances.emplace(task.nodes(), lanes);
    shortest = Buffer<LaneSet>(task.arcs());
    waiting = Buffer<Waiting>(task.nodes());
    crowds = Buffer<Node>(task.nodes() * lanes);
  }
}

double BrandesSpace::bytes(const BrandesTask& task, std::size_t lanes, std::uint64_t trail_steps) {
  const std::size_t each = (task.radii.size() > 1 ? 2 : 1) * row_bytes(lanes) + lanes * sizeof(Visit) +
                           3 * sizeof(LaneSet) + sizeof(Step) + sizeof(Node);
  double bytes = to_double(task.nodes()) * to_double(each) + to_double(trail_steps) * sizeof(Step);
  if (task.credit == Credit::scaled)
    bytes += to_double(task.items()) * to_double(lanes / 2 * sizeof(float) + 16);
  if (task.trips.offsets != nullptr)
    bytes += to_double(task.nodes() * (lanes * sizeof(double) + sizeof(LaneSet)));
  if (task.network == nullptr) return bytes;
  return bytes + LaneDistances::bytes(task.nodes(), lanes) + to_double(task.arcs()) * sizeof(LaneSet) +
         to_double(task.nodes() * lanes) * sizeof(Node);
}

bool add_dependencies(const BrandesTask& task, std::span<const Source> sources, Simd simd, BrandesSpace& space,
                      std::span<DependencySums> totals, const std::function<void()>& progress) {
  namespace plain = N_EMU128;
  const bool by_arcs = task.network == nullptr;
  const auto search =
      space.lanes == wide_lanes
          ? (by_arcs ? plain::Search<plain::WideCounts, plain::ByLevels>::run
                     : plain::Search<plain::WideCounts, plain::ByDistances>::run)
          : (by_arcs ? HYPERBALL_FOR_SIMD(simd, ArcSearch::run) : HYPERBALL_FOR_SIMD(simd, LengthSearch::run));
  return search(task, sources, space, totals, progress);
}

}  // namespace hyperball::cpu
#endif
