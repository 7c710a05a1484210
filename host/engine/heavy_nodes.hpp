// Takes dominant weights out of an estimate. They would fill the rows, and leave the other nodes too few slots.
// One exact batch searches from them, and its sums are added to the estimates for the rest.
#pragma once

#include "host/engine/request.hpp"
#include "hyperball/context.hpp"

namespace hyperball {

class HeavyNodes {
 public:
  /// Nothing if no weight is dominant.
  static std::optional<HeavyNodes> among(const BallGraph& graph, std::span<const std::uint64_t> weights);

  /// The request for the other nodes. It refers to this object.
  [[nodiscard]] BallRequest for_the_rest(BallRequest request) const;
  [[nodiscard]] std::span<const std::uint64_t> other_weights() const { return light_; }

  /// Finds their part in the sums of the request, which has all weights. In a cluster, every rank gets all
  /// sums.
  void search(const BallGraph& graph, BallRequest request, const Context& context, RunRecord& record);
  void add_to(NodeSums& sums, Node node) const {
    for (const auto& [sum, column] : columns_) sums.value[static_cast<std::size_t>(sum)] += column[node];
  }
  /// For the pairs at distance 1, 2, ...
  void add_to(std::vector<double>& pairs) const;

 private:
  std::vector<Node> nodes_;
  std::vector<std::uint64_t> light_;
  std::vector<std::pair<Sum, std::vector<double>>> columns_;
  std::vector<double> pairs_;
};

}  // namespace hyperball
