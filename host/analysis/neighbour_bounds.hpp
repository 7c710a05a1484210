// What one exact search by arcs proves about the scores of the nodes around it.
//
// If v is k arcs from the searched node u, in its strong component, then both have the same nodes in reach, and
// none is more than k nearer to v than to u. So u's distances, less k, bound the merit of v.
#pragma once

#include "host/analysis/distance_measures.hpp"
#include "host/engine/source_search.hpp"
#include "host/graph/breadth_first.hpp"

namespace hyperball {

class NeighbourBounds {
 public:
  /// Whether the argument holds for this request, and there is memory for it.
  static bool hold_for(const DistanceMeasures& measures, const Context& context);
  /// `measures` must outlive this object.
  NeighbourBounds(const DistanceMeasures& measures, const Context& context);

  /// Up to `count` of the `candidates`, chosen so that searches from them may rule out many of the rest.
  std::vector<Node> spread(std::span<const Node> candidates, std::span<const double> estimates,
                           double threshold, std::size_t count);
  /// From the exact distances of `node`: lowers to `threshold` the upper bound of each node near it that cannot
  /// beat that.
  void rule_out(Node node, const Profile& profile, double threshold, std::span<double> bounds);

 private:
  /// Calls `visit` on the nodes of the component from which `node` is at most `depth` arcs on.
  template <class Visit>
  void around(Node node, std::size_t depth, Visit visit);

  const DistanceMeasures& measures_;
  bool low_;
  Buffer<Node> components_;
  BreadthFirst search_;
  double shortfall_per_arc_ =
      0.02;  ///< How far below the threshold a node has had to be, to rule out one arc further.
  double shortfalls_ = 0;
  double depths_ = 0;
};

}  // namespace hyperball
