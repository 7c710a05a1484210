// Exact sums over distances, from a search for each node: by Dijkstra's algorithm, or by sweeps where they pay.
#pragma once

#include "host/engine/stages.hpp"
#include "host/paths/sweeps.hpp"
#include "kernels/cpu/paths/discount_table.hpp"

namespace hyperball {

// Threads wait for each other at the end of a block of sources, so it has at least so many sweeps or searches.
constexpr std::size_t least_block_batches = 16;
constexpr std::size_t least_block_searches = 64;

/// Adds the first of `terms` to `sums`, and returns the rest.
std::span<const double> add_column(std::span<const double> terms, std::span<double> sums);

/// Exact sums as a stage holds them: the values, and then the eccentricity.
constexpr std::size_t packed_sums = max_sums + 1;
inline void pack(const NodeSums& sums, double* packed) {
  *std::ranges::copy(sums.value, packed).out = sums.eccentricity;
}
inline NodeSums unpacked(const double* packed) {
  NodeSums sums{.eccentricity = packed[max_sums]};
  std::copy_n(packed, max_sums, sums.value.begin());
  return sums;
}

class LengthSums {
 public:
  /// Hears, on any thread, a node's place in the list and its sums for each radius.
  using Take = std::function<void(std::size_t, std::span<const NodeSums>)>;

  /// Of the request it heeds the sums and the node weights. All arguments must outlive this object.
  LengthSums(const LengthGraph& graph, Sweeps& sweeps, const BallRequest& request, SearchStages& stages);

  /// `nodes` are the graph's. Radii may be infinite, and in any order.
  void search(std::span<const Node> nodes, std::span<const double> radii, const Take& take) const;

  /// Adds all that the sums depend on, and what `kind` of stage is to find them.
  void add_to(Digest& digest, std::string_view kind) const;

  /// By the networks' numbers.
  [[nodiscard]] double weight(Node node) const { return weights_.empty() ? 1 : weights_[node]; }
  /// Null if all are 1.
  [[nodiscard]] const double* weights() const { return weights_.empty() ? nullptr : weights_.data(); }
  /// What a node of weight 1 at this distance adds to a sum.
  [[nodiscard]] double term(Sum sum, double distance) const;
  /// `values` are indexed by `Sum`.
  void add(double* values, double weight, double distance) const {
    values[static_cast<std::size_t>(Sum::harmonic)] += distance > 0 ? weight / distance : 0;
    values[static_cast<std::size_t>(Sum::distance)] += weight * distance;
    values[static_cast<std::size_t>(Sum::others)] += weight;
    if (discounted_)
      values[static_cast<std::size_t>(Sum::discounted)] += weight * term(Sum::discounted, distance);
  }
  void add(NodeSums& sums, double weight, double distance) const {
    add(sums.value.data(), weight, distance);
    sums.eccentricity = std::max(sums.eccentricity, distance);
  }

  /// Null unless the discounted sum is wanted.
  [[nodiscard]] std::unique_ptr<cpu::DiscountTable> discount_table() const;

  const LengthGraph& graph;
  Sweeps& sweeps;
  const BallRequest& request;
  SearchStages& stages;
  const Context& context;
  double total_weight;

 private:
  // For sources by the networks' numbers.
  void search_singly(std::span<const Node> sources, std::span<const double> radii, const Take& take) const;
  void sweep(std::span<const Node> sources, std::span<const double> radii, const Take& take) const;

  std::vector<double> weights_;
  bool discounted_;
};

}  // namespace hyperball
