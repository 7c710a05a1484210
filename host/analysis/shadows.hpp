// What one exact search by arcs proves about the scores of the nodes around it.
//
// If v is k arcs from the searched node u, in its strong component, then both have the same nodes in reach, and
// none is more than k nearer to v than to u. So u's distances, less k, bound the merit of v.
#pragma once

#include "host/analysis/distance_measures.hpp"
#include "host/engine/source_search.hpp"

namespace hyperball {

class Shadows {
 public:
  /// Whether the argument holds for this request, and there is memory for it.
  static bool apply(const DistanceMeasures& measures, const Context& context);
  /// `measures` must outlive this object.
  Shadows(const DistanceMeasures& measures, const Context& context);

  /// Up to `count` of the `candidates`, whose shadows should cover many of the rest.
  std::vector<Node> spread(std::span<const Node> candidates, std::span<const double> estimates, double bar,
                           std::size_t count);
  /// Lowers to `bar` the hopes of the nodes that cannot beat it.
  void cast(Node node, const Profile& profile, double bar, std::span<double> hopes);

 private:
  /// Calls `visit` on the nodes of the component from which `node` is at most `depth` arcs on.
  template <class Visit>
  void around(Node node, std::size_t depth, Visit visit);

  const DistanceMeasures& measures_;
  bool low_;
  Buffer<Node> components_;
  std::vector<bool> seen_;
  double shortfall_per_arc_ = 0.02;  ///< What the shadows so far have taken to grow by one arc.
  double shortfalls_ = 0;
  double depths_ = 0;
};

}  // namespace hyperball
