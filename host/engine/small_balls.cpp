// The budget is counted in arcs, never in time, so the output repeats. It grows with the share of the nodes
// that become exact, since that is what lowers the mean error.
#include "host/engine/small_balls.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstring>
#include <numeric>

#include "host/engine/ball_search.hpp"

namespace hyperball {
namespace {

// Balls are searched class by class. Class c has up to 2^c nodes, and class 0 those that need no search.
constexpr std::uint8_t largest_class = 12;
constexpr std::uint8_t too_large = largest_class + 1;

/// The share of `cost_of_rounds` that the searches may take, once they have made this share of the nodes exact.
/// It stays small until most are, and the error has about halved.
double allowed_share(double exact) {
  return 0.02 + std::min(0.45 * exact, 0.1) + std::max(0.0, 2 * (exact - 0.5));
}

/// In arcs read: a search that reads so many takes at most about as long as the rounds. A row changes in about
/// a dozen of those, unless there are fewer.
double cost_of_rounds(const CountedBalls& balls) {
  const Lists& lists = (balls.groups != nullptr ? balls.groups->merged() : balls.graph).predecessors;
  return to_double(std::min<std::uint64_t>(balls.rounds, 12) *
                   (4 * std::uint64_t{lists.nodes()} + lists.arcs())) *
         (balls.row_bytes + 64) / 320;
}

/// Of an entry of the whole problem.
std::uint32_t nodes_at(const CountedBalls& balls, Node entry) {
  if (balls.groups == nullptr) return balls.graph.predecessors.degree(entry) > 0 ? 1 : 0;
  const Twins& twins = balls.groups->twins();
  if (entry >= twins.shares.size()) return 1;
  return static_cast<std::uint32_t>(
      twins.shares[entry] * most_twins -
      static_cast<float>(twins.first_member[entry + 1] - twins.first_member[entry]));
}

SearchedBall ball_at(const CountedBalls& balls, Node entry) {
  if (balls.groups == nullptr) return {entry};
  const Twins& twins = balls.groups->twins();
  if (entry >= twins.shares.size()) return {twins.members[entry - twins.shares.size()]};
  return {twins.leader_of(entry), !twins.is_open(entry), nodes_at(balls, entry)};
}

/// The part of an entry's size that is its own weight.
double own_weight(const CountedBalls& balls, Node entry) {
  const SearchedBall ball = ball_at(balls, entry);
  const bool counted = ball.inside && balls.graph.successors.degree(ball.centre) > 0 &&
                       (balls.groups == nullptr || entry < balls.groups->twins().shares.size());
  return counted ? to_double(balls.request.node_weights[ball.centre]) : 0;
}

struct Classes {
  Buffer<std::uint8_t> by_entry;  ///< Of the whole problem.
  // By class.
  std::array<std::uint64_t, too_large + 1> entries{};
  std::array<std::uint64_t, too_large + 1> nodes{};
};

/// Says how much the searches may cost.
class SearchBudget {
 public:
  SearchBudget(const Classes& classes, double rounds_cost)
      : classes_(classes),
        rounds_cost_(rounds_cost),
        reached_(std::accumulate(classes.nodes.begin() + 1, classes.nodes.end(), std::uint64_t{0})) {}

  /// Looks ahead by the cost of the last class: if some classes more would earn what they cost, that is granted
  /// now.
  void begin_class(std::uint8_t size, const SearchYield& so_far) {
    if (size > 1 && classes_.entries[size - 1] > 0)
      cost_per_node_ = (so_far.cost - cost_before_) / to_double(classes_.entries[size - 1] << (size - 1U));
    double cost = cost_before_ = so_far.cost;
    std::uint64_t nodes = so_far.nodes;
    for (granted_ = 0; size < too_large; ++size) {
      cost += ball_cost(size) * to_double(classes_.entries[size]);
      nodes += classes_.nodes[size];
      if (cost <= earned(nodes)) granted_ = earned(nodes);
    }
  }
  /// How many of the `waiting` balls to search before the next look at the budget: a quarter of what it allows,
  /// but enough for two threads. 0 if it does not allow those.
  [[nodiscard]] std::size_t next_wave(std::uint8_t size, std::size_t waiting, const SearchYield& so_far) const {
    const double allowed = (std::max(granted_, earned(so_far.nodes)) - so_far.cost) / ball_cost(size);
    const double batches = std::clamp(allowed / 4 / BallSearch::lanes, 2.0, 1024.0);
    const std::size_t count = std::min(waiting, static_cast<std::size_t>(batches) * BallSearch::lanes);
    return to_double(count) <= allowed ? count : 0;
  }
  /// The nodes that have a predecessor.
  [[nodiscard]] std::uint64_t reached() const { return reached_; }

 private:
  [[nodiscard]] double ball_cost(std::uint8_t size) const { return cost_per_node_ * (1U << size); }
  [[nodiscard]] double earned(std::uint64_t nodes) const {
    return rounds_cost_ * allowed_share(to_double(nodes) / to_double(reached_ + 1));
  }

  const Classes& classes_;
  double rounds_cost_;
  double cost_per_node_ = 2;  ///< Of a ball, until a class has been searched: one arc in, and the node itself.
  double cost_before_ = 0;
  double granted_ = 0;
  std::uint64_t reached_;
};

Classes classify(const CountedBalls& balls) {
  const std::span<const std::uint64_t> weights = balls.request.node_weights;
  const double nodes_per_weight =
      weights.empty() ? 1
                      : to_double(weights.size()) /
                            to_double(std::accumulate(weights.begin(), weights.end(), std::uint64_t{1}));
  const Twins* twins = balls.groups != nullptr ? &balls.groups->twins() : nullptr;
  const RowLayout layout = balls.partition.roles().layout();
  Classes classes{balls.storage.zeros<std::uint8_t>(
      twins != nullptr ? twins->shares.size() + twins->members.size() : balls.graph.predecessors.nodes())};
  parallel_ranges(classes.by_entry.size(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    Classes own;
    for (auto entry = static_cast<Node>(first); entry < last; ++entry) {
      const std::optional<Node> local = balls.partition.owned(entry);
      if (!local || (twins == nullptr && !layout.senders.contains(entry) && !layout.sinks.contains(entry)))
        continue;
      // A node's own weight says nothing of the nodes around it.
      const double surplus = weights.empty() ? 0 : own_weight(balls, entry) * nodes_per_weight - 1;
      const double size = std::clamp(balls.sizes[*local] * nodes_per_weight - std::max(surplus, 0.0) - 0.5, 1.0,
                                     double{1U << largest_class});
      const auto its_class = static_cast<std::uint8_t>(std::bit_width(static_cast<std::uint32_t>(size)));
      // This spares a stored graph the look at a degree.
      const std::uint32_t nodes =
          twins == nullptr && weights.empty() && its_class > 1 ? 1 : nodes_at(balls, entry);
      if (nodes == 0) continue;
      classes.by_entry[entry] = its_class;
      ++own.entries[its_class];
      own.nodes[its_class] += nodes;
    }
    for (std::size_t i = 0; i <= too_large; ++i) {
      std::atomic_ref(classes.entries[i]) += own.entries[i];
      std::atomic_ref(classes.nodes[i]) += own.nodes[i];
    }
  });
  balls.partition.complete(std::as_writable_bytes(std::span(classes.by_entry)));
  balls.partition.add(classes.entries);
  balls.partition.add(classes.nodes);
  return classes;
}

/// Lists up to `most` entries of a class, from `next` on, and moves that on.
std::vector<Node> next_of_class(std::span<const std::uint8_t> classes, std::uint8_t wanted, std::size_t most,
                                std::size_t& next) {
  std::vector<Node> entries;
  while (entries.size() < most && next < classes.size()) {
    const auto* found =
        static_cast<const std::uint8_t*>(std::memchr(&classes[next], wanted, classes.size() - next));
    next = found != nullptr ? static_cast<std::size_t>(found - classes.data()) + 1 : classes.size();
    if (found != nullptr) entries.push_back(static_cast<Node>(next - 1));
  }
  return entries;
}

}  // namespace

SmallBalls replace_small_balls(const CountedBalls& balls, Totals& totals, const Context& context) {
  const Classes classes = classify(balls);
  std::vector<BallSearch> searches;
  searches.reserve(thread_count());
  while (searches.size() < thread_count()) searches.emplace_back(balls.graph.predecessors, balls.request);
  const auto search = [&](std::span<const Node> entries, std::uint8_t size, std::size_t thread) {
    std::array<SearchedBall, BallSearch::lanes> some;
    std::ranges::transform(entries, some.begin(), [&](Node entry) { return ball_at(balls, entry); });
    SearchYield yield = searches[thread].search(std::span(some).first(entries.size()), 1U << size);
    for (std::size_t i = 0; i < entries.size(); ++i) {
      const std::optional<Node> local = balls.partition.owned(entries[i]);
      if (const std::optional<NodeSums>& sums = some[i].sums; local && sums) totals.set_exact(*local, *sums);
    }
    return yield;
  };

  SearchBudget budget(classes, cost_of_rounds(balls));
  SearchYield total;
  for (std::uint8_t size = 1; size < too_large; ++size) {
    budget.begin_class(size, total);
    for (std::size_t next = 0, waiting = classes.entries[size]; waiting > 0;) {
      const std::size_t count = budget.next_wave(size, waiting, total);
      if (count == 0) return {total.nodes, false, {}};
      waiting -= count;
      context.progress({"small balls", 0, {}, {}, {}});
      const std::vector<Node> wave = next_of_class(classes.by_entry, size, count, next);
      std::vector<SearchYield> yields(divide_up(wave.size(), BallSearch::lanes));
      parallel_ranges(wave.size(), BallSearch::lanes,
                      [&](std::size_t first, std::size_t last, std::size_t thread) {
                        yields[first / BallSearch::lanes] =
                            search(std::span(wave).subspan(first, last - first), size, thread);
                      });
      for (const SearchYield& yield : yields) total.add(yield);
    }
  }
  return {total.nodes, total.nodes == budget.reached(), std::move(total.pairs)};
}

}  // namespace hyperball
