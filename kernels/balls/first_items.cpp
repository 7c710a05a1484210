#include "kernels/balls/first_items.hpp"

#include <algorithm>

#include "kernels/common/parallel.hpp"

namespace hyperball {

FirstItems::FirstItems(const BallProblem& problem)
    : row_bytes_(problem.counter.row_bytes),
      words_(problem.original_predecessors().nodes()),
      pool_(problem.weights_before.empty() ? 0 : problem.counter.senders) {}

template <class C>
Item FirstItems::word_of_slots(const C& counter, const Pass& pass, Node node) {
  const auto [first, last] = slots_of(node);
  if (last - first < 2) return first < last ? counter.item(pass, first) : 0;
  if (last - first < row_bytes_ / sizeof(Item)) {
    for (std::uint64_t slot = first; slot < last; ++slot) pool_[slot] = counter.item(pass, slot);
    pool_[last - 1] += ends_list;
    return in_list + static_cast<Item>(first);
  }
  auto* const row = reinterpret_cast<std::uint8_t*>(&pool_[first]);
  std::memset(row, 0, row_bytes_);
  for (std::uint64_t slot = first; slot < last; ++slot) C::add(counter.item(pass, slot), row);
  return in_row + static_cast<Item>(first);
}

unsigned FirstItems::deal(const BallProblem& problem, const Pass& pass) {
  problem_ = &problem;
  shift_ = problem.counter.slot_shift(pass);
  const IndexedSet senders = problem.original_senders();
  std::vector<unsigned> tops(thread_count());
  parallel_ranges(words_.size(), 1U << 12U, [&](std::size_t first, std::size_t last, std::size_t thread) {
    problem.counter.visit([&]<class C>(const C& counter) {
      if constexpr (C::weighing == Weighing::slots) {
        if (!problem.weights_before.empty()) {
          tops[thread] = UINT8_MAX;
          return senders.for_each(first, last, [&](Node node, std::uint64_t) {
            words_[node] = word_of_slots(counter, pass, node);
          });
        }
      }
      unsigned top = tops[thread];
      senders.for_each(first, last, [&](Node node, std::uint64_t index) {
        words_[node] = counter.item(pass, problem.sender_number(index));
        top = larger<unsigned>(top, item_value(words_[node]));
      });
      tops[thread] = top;
    });
  });
  return std::ranges::max(tops);
}

}  // namespace hyperball
