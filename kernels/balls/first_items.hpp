// What each sender of the original graph puts into rows in round 1: its item, or the items of its slots.
//
// A sender has one word. If it has several slots, the word points into a pool, where each slot has a place. Its
// places hold a list of the items or, if they are enough for that, the finished row.
#pragma once

#include <cstring>

#include "kernels/balls/ball_backend.hpp"
#include "kernels/common/buffer.hpp"

namespace hyperball {

constexpr std::uint64_t most_slots = std::uint64_t{1} << 29U;
/// More would count small balls better, and make round 1 slower.
constexpr std::uint64_t slots_per_sender = 2;

class FirstItems {
 public:
  /// By which a member knows that it has come back to its group's row.
  struct Mark {
    Item byte;      ///< The rarest of its items, in the form of `as_byte`.
    double weight;  ///< That all of them stand for.
  };

  FirstItems() = default;
  explicit FirstItems(const BallProblem& problem);

  /// Returns the highest value among the items.
  unsigned deal(const BallProblem& problem, const Pass& pass);

  [[nodiscard]] bool empty() const { return words_.empty(); }
  /// The node's word: 0 if it has no item, and without slots the item itself.
  Item operator[](Node node) const { return words_[node]; }

  template <class C>
  void add(Item word, std::uint8_t* row) const {
    if (word < in_list) return C::add(word, row);
    const Item* next = &pool_[word % in_list];
    if (word < in_row) {
      for (; *next < ends_list; ++next) C::add(*next, row);
      return C::add(*next - ends_list, row);
    }
    for (std::size_t i = 0; i < row_bytes_ / sizeof(Item); ++i) {
      std::uint32_t own = 0;
      std::memcpy(&own, row + i * sizeof own, sizeof own);
      own = C::merge(own, next[i]);
      std::memcpy(row + i * sizeof own, &own, sizeof own);
    }
  }

  /// Calls `visit` with each item of a word that is not 0, in the form of `as_byte`.
  template <class C, class Visit>
  void each_byte(Item word, Visit visit) const {
    if (word < in_list) return visit(C::as_byte(word));
    const Item* next = &pool_[word % in_list];
    if (word < in_row) {
      for (; *next < ends_list; ++next) visit(C::as_byte(*next));
      return visit(C::as_byte(*next - ends_list));
    }
    const auto* row = reinterpret_cast<const std::uint8_t*>(next);
    for (std::size_t i = 0; i < row_bytes_; ++i) {
      if (row[i] != 0) visit(make_item(i, row[i]));
    }
  }

  template <class C>
  [[nodiscard]] Mark mark_of(Node node) const {
    const Item word = words_[node];
    if (word < in_list) return {C::as_byte(word), to_double(problem_->counter.slot_weight)};
    // In either half of a byte, a higher value is rarer.
    const auto rarity = [](Item item) { return larger(item_value(item) >> 4U, item_value(item) & 15); };
    Item rarest = 0;
    each_byte<C>(word, [&](Item byte) { rarest = rarity(byte) > rarity(rarest) ? byte : rarest; });
    const Counter::Slots slots = slots_of(node);
    return {rarest, to_double((slots.last - slots.first) * problem_->counter.slot_weight)};
  }

 private:
  static constexpr Item in_list = 1U << 30U;
  static constexpr Item in_row = 2 * in_list;
  static constexpr Item ends_list = 1U << 31U;

  [[nodiscard]] Counter::Slots slots_of(Node node) const {
    return problem_->counter.slots_of(shift_, problem_->weights_before[node], problem_->node_weights[node]);
  }
  template <class C>
  Item word_of_slots(const C& counter, const Pass& pass, Node node);

  const BallProblem* problem_ = nullptr;  ///< Of the last deal.
  std::size_t row_bytes_ = 0;
  std::uint64_t shift_ = 0;
  Buffer<Item> words_;
  Buffer<Item> pool_;
};

}  // namespace hyperball
