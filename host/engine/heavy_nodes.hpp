// Takes dominant weights out of an estimate. They would take up the slots of a counter or the strata of a
// sample, and leave too few for the other nodes. Exact searches from them give sums that are added to the
// estimates for the rest.
#pragma once

#include "host/engine/request.hpp"
#include "hyperball/context.hpp"

namespace hyperball {

class HeavyNodes {
 public:
  /// Nothing if no weight is dominant. With `successors`, only senders count.
  static std::optional<HeavyNodes> among(std::span<const std::uint64_t> weights,
                                         const Lists* successors = nullptr);

  /// The request for the other nodes. It refers to this object.
  [[nodiscard]] BallRequest for_the_rest(BallRequest request) const;
  [[nodiscard]] std::span<const std::uint64_t> other_weights() const { return light_; }
  /// Theirs, from those of all nodes, and 0 for the others.
  [[nodiscard]] std::vector<std::uint64_t> own_weights(std::span<const std::uint64_t> all) const;

  /// By arcs: finds their part in the sums of the request, which has all weights. In a cluster, every rank gets
  /// all sums.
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
