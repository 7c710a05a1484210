// Takes a graph apart from its least supported items on: nodes by their neighbours, or edges by their
// triangles.
//
// All items with the least count leave together, in a wave. That lowers the counts of others, but never below
// the present level, and those that fall to it make the next wave (Kabir and Madduri). An item is looked at
// once for each level up to its own, so the scans take no longer than the counting did.
#pragma once

#include <algorithm>
#include <atomic>
#include <numeric>
#include <span>
#include <vector>

#include "hyperball/node.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball::structural {

template <class Item>
class Peeling {
 public:
  static constexpr std::size_t bytes_per_item = 3 * sizeof(Item);

  /// In the end, `counts` has the level at which each item left.
  explicit Peeling(std::span<Node> counts) : counts_(counts), waiting_(counts.size()), fallen_(thread_count()) {
    std::iota(waiting_.begin(), waiting_.end(), 0);
  }

  /// The items that leave next, in order. There are none once all have left.
  std::span<const Item> next_wave() {
    gone_ += wave_.size();
    wave_.clear();
    for (Fallen& own : fallen_) {
      wave_.insert(wave_.end(), own.items.begin(), own.items.end());
      own.items.clear();
    }
    std::ranges::sort(wave_);
    if (wave_.empty()) begin_level();
    return wave_;
  }

  /// Takes one from the item's count, unless it has left or is about to. Many threads may call it at once.
  void weaken(Item item, std::size_t thread) {
    const std::atomic_ref count(counts_[item]);
    for (Node seen = count.load(std::memory_order_relaxed); seen > level_;) {
      if (!count.compare_exchange_weak(seen, seen - 1, std::memory_order_relaxed)) continue;
      if (seen - 1 == level_) fallen_[thread].items.push_back(item);
      return;
    }
  }

  [[nodiscard]] Node level() const { return level_; }
  /// In earlier waves.
  [[nodiscard]] std::uint64_t gone() const { return gone_; }

 private:
  struct alignas(64) Fallen {
    std::vector<Item> items;
  };

  void begin_level() {
    if (gone_ > 0) std::erase_if(waiting_, [&](Item item) { return counts_[item] <= level_; });
    if (waiting_.empty()) return;
    level_ = counts_[waiting_[0]];
    for (const Item item : waiting_) level_ = std::min(level_, counts_[item]);
    std::ranges::copy_if(waiting_, std::back_inserter(wave_),
                         [&](Item item) { return counts_[item] == level_; });
  }

  std::span<Node> counts_;
  std::vector<Item> waiting_;  ///< Those that had not left when the level began.
  std::vector<Item> wave_;
  std::vector<Fallen> fallen_;
  Node level_ = 0;
  std::uint64_t gone_ = 0;
};

}  // namespace hyperball::structural
