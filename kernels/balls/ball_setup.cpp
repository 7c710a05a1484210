#include "kernels/balls/ball_setup.hpp"

#include <algorithm>
#include <utility>

namespace hyperball {

Roles::Roles(const Lists& predecessors, const Lists& successors)
    : senders_(successors.nodes(), [&](Node node) { return successors.degree(node) > 0; }),
      sinks_(successors.nodes(), [&, senders = senders_.view()](Node node) {
        // A plain degree costs less than a branch that cannot be foreseen.
        if (predecessors.packed() != nullptr && senders.contains(node)) return false;
        return (predecessors.degree(node) > 0) > senders.contains(node);
      }) {}

ScoreColumns::ScoreColumns(Node nodes, unsigned sums, bool eccentricity, bool anchored, Buffer<double> storage)
    : nodes_(nodes), storage_(std::move(storage)) {
  scores_.size = storage_.data();
  scores_.sum_count = sums;
  for (unsigned i = 0; i < sums; ++i) scores_.sums[i] = storage_.data() + (i + 1) * stride(nodes);
  if (eccentricity) scores_.eccentricity = storage_.data() + (sums + 1) * stride(nodes);
  if (anchored) scores_.scale = storage_.data() + count(sums, eccentricity, false) * stride(nodes);
}

ScoreColumns::ScoreColumns(Node nodes, unsigned sums, bool eccentricity, bool anchored)
    : ScoreColumns(nodes, sums, eccentricity, anchored,
                   Buffer<double>(count(sums, eccentricity, anchored) * stride(nodes))) {}

std::vector<std::span<double>> ScoreColumns::columns() const {
  std::vector<std::span<double>> all(scores_.columns());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = {scores_.size + i * stride(nodes_), nodes_};
  return all;
}

BallSetup::BallSetup(const Lists& predecessors, const Lists& successors, const Roles& roles, CounterType type,
                     std::uint32_t registers, std::span<const std::uint64_t> node_weights, double large_share,
                     SenderNumbers numbers) {
  const IndexedSet senders = roles.layout().senders;
  const std::uint64_t items = numbers.by_index.empty() ? senders.size : numbers.count;
  std::uint64_t total = node_weights.empty() ? items : 0;
  if (!node_weights.empty() && traits(type).weighing == Weighing::by_register) sender_weights_.resize(items);
  senders.for_each(0, node_weights.size(), [&](Node node, std::uint64_t index) {
    total += node_weights[node];
    if (!sender_weights_.empty())
      sender_weights_[numbers.by_index.empty() ? index : numbers.by_index[index]] = node_weights[node];
  });
  const AnyCounter counter(type, registers, items, total, large_share);
  problem_ = {
      predecessors, successors, roles.layout(), counter, numbers.by_index, node_weights, sender_weights_,
      {},           {}};
}

BallProblem BallSetup::problem(const Scores& scores, std::span<std::uint64_t> arrivals) const {
  BallProblem whole = problem_;
  whole.scores = scores;
  whole.arrivals = arrivals;
  return whole;
}

unsigned deal_items(const BallProblem& problem, const Pass& pass, std::span<Item> items) {
  const IndexedSet senders = problem.original_senders();
  std::vector<unsigned> tops(thread_count());
  parallel_ranges(items.size(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t thread) {
    problem.counter.visit([&](const auto& counter) {
      unsigned top = tops[thread];
      senders.for_each(first, last, [&](Node node, std::uint64_t index) {
        items[node] = counter.item(pass, problem.sender_number(index));
        top = larger<unsigned>(top, item_value(items[node]));
      });
      tops[thread] = top;
    });
  });
  return std::ranges::max(tops);
}

}  // namespace hyperball
