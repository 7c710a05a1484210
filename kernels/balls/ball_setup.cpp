#include "kernels/balls/ball_setup.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kernels/balls/first_items.hpp"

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
  const auto number_of = [&](std::uint64_t index) {
    return numbers.by_index.empty() ? index : numbers.by_index[index];
  };
  std::uint64_t items = numbers.by_index.empty() ? senders.size : numbers.count;
  std::uint64_t total = node_weights.empty() ? items : 0;
  std::uint64_t least = UINT64_MAX;
  if (!node_weights.empty() && traits(type).weighing != Weighing::replicas) sender_weights_.resize(items);
  senders.for_each(0, node_weights.size(), [&](Node node, std::uint64_t index) {
    total += node_weights[node];
    if (node_weights[node] > 0) least = std::min(least, node_weights[node]);
    if (number_of(index) < sender_weights_.size()) sender_weights_[number_of(index)] = node_weights[node];
  });
  std::uint64_t slot_weight = 1;
  if (!node_weights.empty() && traits(type).weighing == Weighing::slots) {
    // Slots need be no finer than the lightest sender.
    if (total > 0)
      slot_weight = std::max(least, divide_up(total, std::min(slots_per_sender * senders.size, most_slots)));
    items = divide_up(total, slot_weight);
    std::exclusive_scan(sender_weights_.begin(), sender_weights_.end(), sender_weights_.begin(),
                        std::uint64_t{0});
    weights_before_ = Buffer<std::uint64_t>(node_weights.size());
    senders.for_each(0, node_weights.size(), [&](Node node, std::uint64_t index) {
      weights_before_[node] = sender_weights_[number_of(index)];
    });
    sender_weights_ = std::vector<std::uint64_t>();
  }
  const AnyCounter counter(type, registers, items, total, large_share, slot_weight);
  problem_ = {
      predecessors, successors, roles.layout(), counter, numbers.by_index, node_weights, sender_weights_, {},
      {},           {},         weights_before_};
}

BallProblem BallSetup::problem(const Scores& scores, std::span<std::uint64_t> arrivals) const {
  BallProblem whole = problem_;
  whole.scores = scores;
  whole.arrivals = arrivals;
  return whole;
}

}  // namespace hyperball
