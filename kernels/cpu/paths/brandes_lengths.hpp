// Brandes's algorithm by length from one source, for nodes or for arcs, and for several radii at once.
#pragma once

#include "kernels/cpu/paths/dependency_sums.hpp"
#include "kernels/cpu/paths/dijkstra.hpp"
#include "kernels/cpu/paths/ties.hpp"

namespace hyperball::cpu {

class LengthBrandes {
 public:
  /// No arc of `network` is void. It must outlive this object, like `ties`.
  LengthBrandes(const Network& network, const Ties& ties, bool of_links);
  static double bytes(Node nodes, std::uint64_t arcs);

  /// Adds to `totals[i]` the dependency of `source` on each other node, or on each link, through the pairs that
  /// are at most `radii[i]` apart.
  void add_dependencies(Node source, std::span<const double> radii, std::span<DependencySums> totals);

 private:
  /// An arc that ended a shortest path, as far as was known then.
  struct Arrival {
    double distance;
    std::uint64_t link;
    std::uint64_t earlier;  ///< At the same node, from 1; or 0.
    Node from;              ///< By its place in the order of settling, like all nodes from here on.
  };
  /// An arc that does, with its share of the paths to its target.
  struct Step {
    double share;
    std::uint64_t link;
    Node from;
    Node to;
  };
  /// The number `digits` * 2^(256 * `scale`), so that no count overflows.
  struct Count {
    double digits;
    std::uint64_t scale;
  };

  void settle(Node node, double distance);
  void walk_back(double radius, DependencySums& totals);

  const Network& network_;
  const Ties& ties_;
  bool of_links_;
  Dijkstra dijkstra_;
  Buffer<std::uint64_t> last_arrival_;
  std::vector<Arrival> arrivals_;
  std::vector<Step> steps_;
  std::vector<Count> counts_;
  std::vector<double> distances_;
  std::vector<double> dependencies_;
};

}  // namespace hyperball::cpu
