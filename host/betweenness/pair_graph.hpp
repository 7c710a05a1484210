// A graph as betweenness sees it: the pair from s to t counts by the product of a weight of each end, or by an
// entry of a demand matrix.
#pragma once

#include <vector>

#include "host/engine/request.hpp"
#include "hyperball/measures.hpp"

namespace hyperball {

struct Ends {
  double source = 1;
  double target = 1;

  void operator+=(Ends more) { *this = {source + more.source, target + more.target}; }
};

struct PairGraph : BallGraph {
  bool lengths = false;
  std::vector<Ends> weights = {};  ///< Empty if all are 1.
  /// The number of twins that each node stands for, with the weights of all of them. Empty if there are none.
  std::vector<Node> twins = {};
  /// A demand, as weighted arcs from origins to destinations. `weights` then has the sums of those at each
  /// node.
  std::optional<BallGraph> trips = std::nullopt;

  [[nodiscard]] Node nodes() const { return successors.nodes(); }
  /// The number of scores: one for each node, or for each arc in the order of the successors.
  [[nodiscard]] std::uint64_t items(bool of_arcs) const { return of_arcs ? successors.arcs() : nodes(); }
  [[nodiscard]] Ends ends(Node node) const { return weights.empty() ? Ends() : weights[node]; }
  [[nodiscard]] double copies(Node node) const { return twins.empty() ? 1 : static_cast<double>(twins[node]); }

  [[nodiscard]] double mean_pair_weight() const;
  /// Whether each pair has the same paths and weight as its reverse.
  [[nodiscard]] bool is_symmetric() const;
  /// With every arc and every pair reversed.
  [[nodiscard]] PairGraph turned() const;
};

/// Gives the graph the `sources` and `targets`, or the `demand`, of the options.
void weigh_pairs(PairGraph& graph, const CentralityOptions& options, const Context& context);

/// For each arc of `lists`, the place of its reverse among the arcs of `reversed`.
std::vector<std::uint64_t> reverse_arcs(const Lists& lists, const Lists& reversed);

/// The place of an arc among those of plain `lists`, which have it.
std::uint64_t find_arc(const Lists& lists, Node source, Node target);

}  // namespace hyperball
