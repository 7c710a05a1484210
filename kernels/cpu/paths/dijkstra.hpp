// Dijkstra's algorithm with a bucket queue, and a heap for what does not fit it.
//
// A node whose every incoming arc is longer than a bucket has its final distance when its bucket comes up, so a
// bucket needs no sorting (Goldberg's caliber rule). The other nodes, and those beyond the last bucket, wait
// in the heap. Nodes are thus settled bucket by bucket, and each after all that precede it on a shortest path.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <utility>
#include <vector>

#include "kernels/cpu/paths/network.hpp"

namespace hyperball::cpu {

/// One thread's arrays for searches. A search takes time for what it reaches, and none for the rest.
class alignas(128) Dijkstra {
 public:
  explicit Dijkstra(Node nodes) : distances_(nodes), settled_(nodes) {
    std::fill(distances_.begin(), distances_.end(), unreached);
    heads_.fill(none);
  }
  static double bytes(Node nodes) { return static_cast<double>(nodes) * (sizeof(double) + sizeof(Node)); }

  /// Calls `settle(node, distance)` for the source and each node within `radius`, until that returns false.
  /// Then it calls `arrive(link's index, target, distance, whether it beats all paths so far)` for each arc
  /// from the node that beats or ties with them.
  template <class Settle, class Arrive>
  void search(const Network& network, Node source, double radius, Settle settle, Arrive arrive) {
    clear();
    scale_ = network.buckets_per_length;
    radius *= tie_factor;
    const std::uint64_t* const offsets = network.offsets.data();
    const Link* const links = network.links.data();
    const std::uint64_t last_link = network.links.size() - 1;
    double* const distances = distances_.data();
    const bool has_zones = !network.zones.empty();
    distances[source] = 0;
    heap_.push_back({0, source, none});
    for (Entry entry{}; pop(entry);) {
      if (entry.distance > distances[entry.node]) continue;
      settled_[count_++] = entry.node;
      if (current_ != none) {
        // A long search waits for memory at each node, unless the next one's neighbours are on their way.
        const std::uint64_t first = offsets[pool_[current_].node];
        for (std::uint64_t i = 0; i < 3; ++i) {
          const Node target = links[std::min(first + i, last_link)].target;
          __builtin_prefetch(distances + target);
          __builtin_prefetch(offsets + target);
        }
      }
      if (!settle(entry.node, entry.distance)) return;
      if (has_zones && count_ > 1 && network.is_zone(entry.node)) continue;
      for (std::uint64_t i = offsets[entry.node], end = offsets[entry.node + 1]; i < end; ++i) {
        const Link link = links[i];
        const double distance = entry.distance + link.length;
        const double known = distances[link.target];
        if (distance > std::min(known * tie_factor, radius)) continue;
        arrive(i, link.target, distance, distance * tie_factor < known);
        if (distance >= known) continue;
        distances[link.target] = distance;
        __builtin_prefetch(links + offsets[link.target]);
        __builtin_prefetch(links + offsets[link.target] + 2);
        push(distance, link);
      }
    }
  }
  template <class Settle>
  void search(const Network& network, Node source, double radius, Settle settle) {
    search(network, source, radius, settle, [](std::uint64_t, Node, double, bool) {});
  }
  void search(const Network& network, Node source) {
    search(network, source, unreached, [](Node, double) { return true; });
  }

  /// Of the last search, in order.
  [[nodiscard]] std::span<const Node> settled() const { return {settled_.data(), count_}; }
  [[nodiscard]] const double* distances() const { return distances_.data(); }
  /// Where a search stopped, every node nearer than this was settled.
  [[nodiscard]] double horizon() const {
    double least = distances_[settled_[count_ - 1]];
    for (Node place = current_; place != none; place = pool_[place].next)
      least = std::min(least, pool_[place].distance);
    return heap_.empty() ? least : std::min(least, heap_.front().distance);
  }

 private:
  static constexpr std::size_t buckets = 4096;
  static constexpr Node none = std::numeric_limits<Node>::max();

  struct Entry {
    double distance;
    Node node;
    Node next;

    /// The heap has its greatest on top.
    bool operator<(const Entry& other) const { return distance > other.distance; }
  };

  [[nodiscard]] std::int64_t bucket(double distance) const {
    return static_cast<std::int64_t>(distance * scale_);
  }

  void push(double distance, Link link) {
    const std::int64_t number = bucket(distance);
    if (!link.safe || number - now_ >= static_cast<std::int64_t>(buckets)) [[unlikely]] {
      heap_.push_back({distance, link.target, none});
      return std::push_heap(heap_.begin(), heap_.end());
    }
    if (free_ == none) [[unlikely]] {
      free_ = static_cast<Node>(pool_.size());
      pool_.push_back({0, 0, none});
    }
    const std::size_t slot = static_cast<std::size_t>(number) % buckets;
    const Node place = std::exchange(free_, pool_[free_].next);
    pool_[place] = {distance, link.target, std::exchange(heads_[slot], place)};
    filled_[slot / 64] |= std::uint64_t{1} << (slot % 64);
    ++waiting_;
  }

  /// The number of the first bucket that holds something. There must be one.
  [[nodiscard]] std::int64_t next_bucket() const {
    for (auto number = static_cast<std::size_t>(now_);; number = (number | 63U) + 1) {
      if (const std::uint64_t rest = filled_[number % buckets / 64] >> (number % 64); rest != 0)
        return static_cast<std::int64_t>(number) + std::countr_zero(rest);
    }
  }

  [[gnu::always_inline]] bool pop(Entry& entry) {
    if (current_ == none) {
      if (waiting_ == 0 && heap_.empty()) return false;
      const std::int64_t number = waiting_ > 0 ? next_bucket() : std::numeric_limits<std::int64_t>::max();
      if (!heap_.empty() && bucket(heap_.front().distance) < number) {
        std::pop_heap(heap_.begin(), heap_.end());
        entry = heap_.back();
        heap_.pop_back();
        now_ = bucket(entry.distance);
        return true;
      }
      now_ = number;
      const std::size_t slot = static_cast<std::size_t>(number) % buckets;
      current_ = std::exchange(heads_[slot], none);
      filled_[slot / 64] &= ~(std::uint64_t{1} << (slot % 64));
    }
    entry = pool_[current_];
    pool_[current_].next = free_;
    free_ = std::exchange(current_, entry.next);
    --waiting_;
    return true;
  }

  void clear() {
    for (Entry entry{}; pop(entry);) distances_[entry.node] = unreached;
    if (count_ > distances_.size() / 8) {
      std::fill(distances_.begin(), distances_.end(), unreached);
    } else {
      for (const Node node : settled()) distances_[node] = unreached;
    }
    count_ = 0;
    now_ = 0;
  }

  Buffer<double> distances_;
  Buffer<Node> settled_;
  std::size_t count_ = 0;
  double scale_ = 1;
  std::int64_t now_ = 0;  ///< The bucket of the node that came last.
  // Each bucket is a list in the pool, like the rest of the current one and the free entries.
  std::vector<Entry> pool_;
  Node current_ = none;
  Node free_ = none;
  std::size_t waiting_ = 0;
  std::array<Node, buckets> heads_{};
  std::array<std::uint64_t, buckets / 64> filled_{};
  std::vector<Entry> heap_;
};

}  // namespace hyperball::cpu
