// The budget is counted in arcs, never in time, so the output repeats. It grows with the share of the nodes
// that become exact, since that is what lowers the mean error.
#include "host/engine/small_balls.hpp"

#include <algorithm>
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
  return 0.02 + std::min(0.45 * exact, 0.13) + std::max(0.0, 1.2 * (exact - 0.5));
}

/// In arcs read: a search that reads so many takes up to half as long as the rounds. A row changes in about a
/// dozen of those, unless there are fewer.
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

struct Classes {
  Buffer<std::uint8_t> by_entry;  ///< Of the whole problem.
  std::uint64_t reached = 0;      ///< The nodes that have a predecessor.
};

Classes classify(const CountedBalls& balls) {
  const std::span<const std::uint64_t> weights = balls.request.node_weights;
  const double nodes_per_weight =
      weights.empty() ? 1
                      : to_double(weights.size()) /
                            to_double(std::accumulate(weights.begin(), weights.end(), std::uint64_t{1}));
  const Twins* twins = balls.groups != nullptr ? &balls.groups->twins() : nullptr;
  const RowLayout layout = balls.partition.roles().layout();
  Classes classes{Buffer<std::uint8_t>(twins != nullptr ? twins->shares.size() + twins->members.size()
                                                        : balls.graph.predecessors.nodes())};
  parallel_ranges(classes.by_entry.size(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    std::uint64_t reached = 0;
    for (auto entry = static_cast<Node>(first); entry < last; ++entry) {
      const std::optional<Node> local = balls.partition.owned(entry);
      if (!local || (twins == nullptr && !layout.senders.contains(entry) && !layout.sinks.contains(entry)))
        continue;
      const double size =
          std::clamp(balls.sizes[*local] * nodes_per_weight - 0.5, 1.0, double{1U << largest_class});
      const auto its_class = static_cast<std::uint8_t>(std::bit_width(static_cast<std::uint32_t>(size)));
      // This spares a stored graph the look at a degree.
      const std::uint32_t nodes =
          twins == nullptr && weights.empty() && its_class > 1 ? 1 : nodes_at(balls, entry);
      reached += nodes;
      classes.by_entry[entry] = nodes > 0 ? its_class : 0;
    }
    std::atomic_ref(classes.reached) += reached;
  });
  balls.partition.complete(std::as_writable_bytes(std::span(classes.by_entry)));
  balls.partition.add({&classes.reached, 1});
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
  const auto search = [&](std::span<const Node> entries, std::size_t thread) {
    std::array<SearchedBall, BallSearch::lanes> some;
    std::ranges::transform(entries, some.begin(), [&](Node entry) { return ball_at(balls, entry); });
    SearchYield yield = searches[thread].search(std::span(some).first(entries.size()));
    for (std::size_t i = 0; i < entries.size(); ++i) {
      const std::optional<Node> local = balls.partition.owned(entries[i]);
      if (const std::optional<NodeSums>& sums = some[i].sums; local && sums) totals.set_exact(*local, *sums);
    }
    return yield;
  };

  const double rounds_cost = cost_of_rounds(balls);
  SearchYield total;
  const auto within_budget = [&] {
    return total.cost < rounds_cost * allowed_share(to_double(total.nodes) / to_double(classes.reached + 1));
  };
  for (std::uint8_t size = 1; size < too_large; ++size) {
    // The budget is checked between waves of searches, so a wave must be a small part of it.
    const double batches =
        std::clamp(rounds_cost * allowed_share(0) / to_double(BallSearch::lanes << size), 2.0, 1024.0);
    for (std::size_t next = 0; next < classes.by_entry.size() && within_budget();) {
      context.progress({"small balls", 0, {}, {}, {}});
      const std::vector<Node> wave =
          next_of_class(classes.by_entry, size, static_cast<std::size_t>(batches) * BallSearch::lanes, next);
      std::vector<SearchYield> yields(divide_up(wave.size(), BallSearch::lanes));
      parallel_ranges(
          wave.size(), BallSearch::lanes, [&](std::size_t first, std::size_t last, std::size_t thread) {
            yields[first / BallSearch::lanes] = search(std::span(wave).subspan(first, last - first), thread);
          });
      for (const SearchYield& yield : yields) total.add(yield);
    }
  }
  return {total.nodes, total.nodes == classes.reached, std::move(total.pairs)};
}

}  // namespace hyperball
