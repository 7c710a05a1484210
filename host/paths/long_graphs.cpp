#include "host/paths/long_graphs.hpp"

#include "host/engine/random_nodes.hpp"
#include "host/graph/breadth_first.hpp"
#include "host/paths/contraction.hpp"

namespace hyperball {
namespace {

constexpr std::size_t probes = 5;
/// In a plane, a ball has so many nodes only at a radius of 25 or more. On the web it takes about 5.
constexpr std::size_t first_nodes = 2048;
constexpr Node least_first_radius = 16;
}  // namespace

bool is_long(const Lists& predecessors, Node long_radius) {
  if (predecessors.nodes() < first_nodes || !is_sparse(predecessors.nodes(), predecessors.arcs())) return false;
  BreadthFirst ball(predecessors.nodes());
  std::size_t long_ones = 0;
  std::size_t short_ones = 0;
  for (const Node node : random_reached_nodes(predecessors, probes, 0)) {
    Node radius = 0;
    ball.search(predecessors, node, every_node, [&](std::size_t found, Node distance) {
      radius = distance;
      return radius < long_radius && (found < first_nodes || radius >= least_first_radius);
    });
    ball.forget();
    if (2 * ++(radius >= long_radius ? long_ones : short_ones) > probes) break;
  }
  return long_ones > short_ones;
}

}  // namespace hyperball
