// How much each node adds to the sums of distances of others, from the balls of some random nodes: the bases.
//
// A few remote nodes can hold much of a sum of distances, and a plain sample would miss them without a sign.
// Where every node reaches every other, a few bases see them all. In an acyclic graph each ball has remote
// nodes of its own, behind its longest arcs, so it takes hundreds of bases. Their searches are short, though.
#pragma once

#include <cmath>

#include "host/paths/length_sums.hpp"

namespace hyperball {

/// A ball with less than this share of all weight is searched in full, and needs nothing of the sample.
constexpr double small_ball = 1.0 / 64;

class Remoteness {
 public:
  /// `sums` must outlive this object.
  explicit Remoteness(const LengthSums& sums) : sums_(sums), squares_(sums.graph.nodes()) {}

  void add_bases(std::span<const Node> bases);

  /// The root of the sum of a node's squared shares in the bases' sums. A sample does best if it draws nodes in
  /// proportion to that.
  [[nodiscard]] double of(Node node) const { return std::sqrt(squares_[node]); }
  /// Whether the balls miss much of the graph, and a few nodes have most of the distance in one of them.
  [[nodiscard]] bool needs_more_bases() const { return lopsided_ && mean_ball() < 0.75; }
  /// As a share of all nodes.
  [[nodiscard]] double mean_ball() const { return to_double(settled_) / to_double(bases_ * squares_.size()); }

 private:
  const LengthSums& sums_;
  std::vector<double> squares_;
  std::uint64_t bases_ = 0;
  std::uint64_t settled_ = 0;
  bool lopsided_ = false;
};

}  // namespace hyperball
