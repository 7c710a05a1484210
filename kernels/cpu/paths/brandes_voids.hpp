// Brandes's algorithm by length where some arcs have no length, so that distance alone does not order the
// nodes.
//
// A path is in one of three kinds of state: it has entered a node by an arc with a length, it has taken a
// certain void arc, or it is ready to leave a node by an arc with a length or to end there. A void arc
// remembers where it came from, so that no path turns straight back. The states form an acyclic graph, on which
// paths are counted.
#pragma once

#include "kernels/cpu/paths/dependency_sums.hpp"
#include "kernels/cpu/paths/dijkstra.hpp"
#include "kernels/cpu/paths/ties.hpp"

namespace hyperball::cpu {

class VoidBrandes {
 public:
  /// `ties` has no `void_cycle`. Both must outlive this object.
  VoidBrandes(const Network& network, const Ties& ties, bool of_links);
  static double bytes(Node nodes, std::uint64_t arcs);

  /// As for `LengthBrandes`.
  void add_dependencies(Node source, std::span<const double> radii, std::span<DependencySums> totals);

 private:
  static constexpr std::uint64_t no_link = UINT64_MAX;

  struct Step {
    std::uint64_t from;
    std::uint64_t to;
    std::uint64_t link;  ///< That it takes, if any.
  };
  struct State {
    long double paths = 0;      ///< For its wider exponent.
    double onward = 0;          ///< The dependency of the source on it, with the path that ends there.
    std::uint64_t waiting = 0;  ///< Steps into it that have not been counted.
    std::uint64_t first_step = 0;
  };

  // The states of the node that was settled in this place.
  static std::uint64_t entered(std::uint64_t place) { return 2 * place; }
  static std::uint64_t ready(std::uint64_t place) { return 2 * place + 1; }

  void find_steps();
  void count_paths();
  void walk_back(double radius, DependencySums& totals);

  const Network& network_;
  const Ties& ties_;
  bool of_links_;
  Dijkstra dijkstra_;
  std::vector<Node> places_;
  std::vector<Step> steps_;  ///< By the state that they leave.
  std::vector<State> states_;
  std::vector<std::uint64_t> order_;  ///< Each state after those that lead to it.
  std::vector<double> flows_;         ///< By link; 0 between two sources.
};

}  // namespace hyperball::cpu
