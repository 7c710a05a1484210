#include "host/engine/ball_search.hpp"

#include <algorithm>
#include <bit>

namespace hyperball {
namespace {

constexpr std::uint32_t search_slots = 1U << 15U;
/// Counting a pair takes this share of the time of reading an arc.
constexpr double pair_cost = 0.25;

}  // namespace

void SearchYield::add(const SearchYield& more) {
  nodes += more.nodes;
  cost += more.cost;
  pairs.resize(std::max(pairs.size(), more.pairs.size()));
  for (std::size_t t = 0; t < more.pairs.size(); ++t) pairs[t] += more.pairs[t];
}

/// Neighbouring nodes get neighbouring slots, and those that collide then part ways.
inline BallSearch::Slot& BallSearch::slot_of(Node node) {
  auto slot =
      static_cast<std::uint32_t>(node + (node & ~Node{slots_ - 1}) * std::uint64_t{0x9e3779b9} / search_slots) &
      (slots_ - 1);
  while (table_[slot].key != node + 1) {
    if (table_[slot].key == 0) {
      table_[slot].key = node + 1;
      used_.push_back(slot);
      break;
    }
    slot = (slot + (static_cast<std::uint32_t>(mix(node)) | 1U)) & (slots_ - 1);
  }
  return table_[slot];
}

/// Fills `next_` from `level_`. False if the table is too full to go on.
bool BallSearch::expand(SearchYield& yield) {
  next_.clear();
  const Csr plain = lists_.csr();
  for (std::size_t i = 0; i < level_.size(); ++i) {
    const auto [node, balls] = level_[i];
    if (plain.offsets != nullptr && i + 8 < level_.size())
      __builtin_prefetch(plain.targets + plain.offsets[level_[i + 8].node]);
    const std::span<const Node> list = lists_.list(node, scratch_);
    if (used_.size() + list.size() > slots_ * std::size_t{3} / 4) return false;
    yield.cost += to_double(list.size() + 1);
    for (const Node predecessor : list) {
      Slot& slot = slot_of(predecessor);
      const std::uint64_t gained = balls & ~slot.seen;
      if (gained == 0) continue;
      slot.seen |= gained;
      if (slot.next < next_.size() && next_[slot.next].node == predecessor) {
        next_[slot.next].balls |= gained;
      } else {
        slot.next = static_cast<std::uint32_t>(next_.size());
        next_.push_back({predecessor, gained});
        if (plain.offsets != nullptr) __builtin_prefetch(plain.offsets + predecessor);
      }
    }
  }
  return true;
}

/// Adds the nodes in `next_` to the sums and the pairs, at the next distance.
void BallSearch::score(std::span<SearchedBall> balls, SearchYield& yield) {
  std::uint64_t weights[lanes] = {};
  std::uint64_t grown = 0;
  std::uint64_t arrivals = 0;
  for (const auto [node, entered] : next_) {
    const std::uint64_t weight = request_.node_weights.empty() ? 1 : request_.node_weights[node];
    for (std::uint64_t left = entered; left != 0; left &= left - 1, ++arrivals)
      weights[std::countr_zero(left)] += weight;
    grown |= entered;
  }
  yield.cost += pair_cost * to_double(arrivals);
  double& pairs = yield.pairs.emplace_back();
  const std::size_t distance = yield.pairs.size();
  if (rounds_.size() < distance) rounds_.push_back(request_.sums.round(distance, 0));
  for (; grown != 0; grown &= grown - 1) {
    const auto lane = static_cast<std::size_t>(std::countr_zero(grown));
    balls[lane].sums.value().add(request_.sums, rounds_[distance - 1], to_double(weights[lane]));
    pairs += to_double(weights[lane]) * balls[lane].copies;
  }
}

bool BallSearch::try_together(std::span<SearchedBall> balls, SearchYield& yield) {
  level_.clear();
  for (SearchedBall& ball : balls) {
    level_.push_back({ball.centre, std::uint64_t{1} << level_.size()});
    if (ball.inside) slot_of(ball.centre).seen |= level_.back().balls;
    yield.nodes += ball.copies;
    ball.sums.emplace();
  }
  while (yield.pairs.size() != request_.stop.max_distance) {
    if (!expand(yield)) return false;
    if (next_.empty()) break;
    score(balls, yield);
    std::swap(level_, next_);
  }
  return true;
}

SearchYield BallSearch::search(std::span<SearchedBall> balls, std::uint32_t size) {
  slots_ = std::min<std::uint32_t>(search_slots, 4 * lanes * std::bit_ceil(size));
  if (table_.empty()) table_ = Buffer<Slot>(search_slots);
  SearchYield yield;
  const bool fitted = try_together(balls, yield);
  for (const std::uint32_t slot : used_) table_[slot] = {};
  used_.clear();
  if (fitted) return yield;

  yield = {0, {}, yield.cost};
  balls[0].sums.reset();
  if (balls.size() == 1) return yield;
  yield.add(search(balls.first(balls.size() / 2), 2 * size));
  yield.add(search(balls.subspan(balls.size() / 2), 2 * size));
  return yield;
}

}  // namespace hyperball
