// The processes that share one job, and the few collective steps that they take together.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/common/no_copy.hpp"

namespace hyperball {

using Message = std::vector<std::uint8_t>;

/// Every rank makes the same calls in the same order.
class Cluster : public Interface {
 public:
  [[nodiscard]] virtual std::size_t rank() const = 0;
  [[nodiscard]] virtual std::size_t size() const = 0;
  /// This rank's number among those on its machine, and how many those are.
  [[nodiscard]] virtual std::size_t local_rank() const = 0;
  [[nodiscard]] virtual std::size_t local_size() const = 0;

  /// Replaces each value with its sum over the ranks.
  virtual void add(std::span<std::uint64_t> values) = 0;
  /// Sends `outgoing[r]` to rank r and returns what each rank sent here. A message is below 2 GiB.
  virtual std::vector<Message> exchange(const std::vector<Message>& outgoing) = 0;
  /// Rank r holds the entries from `bounds[r]` up to `bounds[r + 1]`. Afterwards every rank holds all.
  virtual void share(double* column, std::span<const std::uint64_t> bounds) = 0;

  /// Gives every rank the values of rank `from`.
  void broadcast(std::span<double> values, std::size_t from) {
    std::vector<std::uint64_t> bounds(size() + 1, values.size());
    std::fill_n(bounds.begin(), from + 1, 0);
    share(values.data(), bounds);
  }

  /// Every rank's `value`, by rank.
  std::vector<std::uint64_t> gather(std::uint64_t value) {
    std::vector<std::uint64_t> values(size());
    values[rank()] = value;
    add(values);
    return values;
  }

  /// The first rank whose `value` is not that of rank 0, if any.
  std::optional<std::size_t> first_to_differ(std::uint64_t value) {
    const std::vector<std::uint64_t> all = gather(value);
    for (std::size_t other = 1; other < all.size(); ++other) {
      if (all[other] != all[0]) return other;
    }
    return std::nullopt;
  }
};

// In these, a null `cluster` stands for a process on its own.

inline std::size_t rank_count(const std::shared_ptr<Cluster>& cluster) { return cluster ? cluster->size() : 1; }
inline std::size_t own_rank(const std::shared_ptr<Cluster>& cluster) { return cluster ? cluster->rank() : 0; }

/// Whether any rank passes true.
inline bool on_any_rank(const std::shared_ptr<Cluster>& cluster, bool own) {
  return cluster ? std::ranges::max(cluster->gather(own ? 1 : 0)) > 0 : own;
}

}  // namespace hyperball
