// Makes a graph smaller for betweenness, as in BADIOS (Sariyüce, Kaya, Saule and Çatalyürek). Each node that is
// folded away adds its weights to one that stays, and the pairs that no search then sees have a closed form.
#pragma once

#include <optional>

#include "host/base/estimates.hpp"
#include "host/betweenness/pair_graph.hpp"

namespace hyperball {

struct Fold {
  PairGraph whole;  ///< Its lists are plain.
  PairGraph core;
  std::vector<Node> place;    ///< The node of the core that has a node's paths; `left_out` for one in a tree.
  std::vector<double> known;  ///< For each item, the closed form. Between twins it needs a radius of 2.
  bool of_arcs;

  /// The scores of the whole graph from those of the core.
  [[nodiscard]] Estimates unfold(const Estimates& scores, double radius) const;
};

/// The most that both folds take.
double folding_bytes(const PairGraph& graph, bool of_arcs);

/// Folds each hanging tree into its root, which serves no radius. `graph` has plain lists, the same both ways,
/// and no zones. There is no fold if it has no tree.
std::optional<Fold> fold_trees(const PairGraph& graph, bool of_arcs, const Context& context);

/// Keeps one of all nodes with the same lists, both ways, and the same weights. `graph` has plain lists and no
/// lengths. There is no fold if it would save next to nothing.
std::optional<Fold> fold_twins(const PairGraph& graph, bool of_arcs, const Context& context);

}  // namespace hyperball
