// Exact sums over distances, from a search for each node: by Dijkstra's algorithm, or by sweeps where they pay.
#pragma once

#include "host/paths/sweeps.hpp"
#include "kernels/cpu/paths/discount_table.hpp"

namespace hyperball {

class LengthSums {
 public:
  /// Hears, on any thread, a node's place in the list and its sums for each radius.
  using Take = std::function<void(std::size_t, std::span<const NodeSums>)>;

  /// Of the request it heeds the sums and the node weights. All arguments must outlive this object.
  LengthSums(const LengthGraph& graph, Sweeps& sweeps, const BallRequest& request, const Context& context);

  /// `nodes` are the graph's. Radii may be infinite, and in any order.
  void search(std::span<const Node> nodes, std::span<const double> radii, const Take& take) const;

  /// By the networks' numbers.
  [[nodiscard]] double weight(Node node) const { return weights_.empty() ? 1 : weights_[node]; }
  /// Null if all are 1.
  [[nodiscard]] const double* weights() const { return weights_.empty() ? nullptr : weights_.data(); }
  /// What a node of weight 1 at this distance adds to a sum.
  [[nodiscard]] double term(Sum sum, double distance) const;
  void add(NodeSums& sums, double weight, double distance) const {
    sums.value[static_cast<std::size_t>(Sum::harmonic)] += distance > 0 ? weight / distance : 0;
    sums.value[static_cast<std::size_t>(Sum::distance)] += weight * distance;
    sums.value[static_cast<std::size_t>(Sum::others)] += weight;
    if (discounted_)
      sums.value[static_cast<std::size_t>(Sum::discounted)] += weight * term(Sum::discounted, distance);
    sums.eccentricity = std::max(sums.eccentricity, distance);
  }

  /// Null unless the discounted sum is wanted.
  [[nodiscard]] std::unique_ptr<cpu::DiscountTable> discount_table() const;

  const LengthGraph& graph;
  Sweeps& sweeps;
  const BallRequest& request;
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
