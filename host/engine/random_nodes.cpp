#include "host/engine/random_nodes.hpp"

#include <algorithm>

#include "host/graph/breadth_first.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {

std::vector<Node> random_reached_nodes(const Lists& predecessors, std::uint64_t count, std::uint64_t seed) {
  std::vector<Node> nodes;
  for (std::uint64_t i = 0; i < predecessors.nodes() && nodes.size() < count; ++i) {
    const auto node = static_cast<Node>(shuffled(i, predecessors.nodes(), mix(~seed)));
    if (predecessors.degree(node) > 0) nodes.push_back(node);
  }
  return nodes;
}

double share_reaching(const Lists& predecessors, std::uint64_t size,
                      std::optional<std::uint64_t> max_distance) {
  const std::vector<Node> nodes = random_reached_nodes(predecessors, 32, 0);
  std::uint64_t large = 0;
  BreadthFirst ball(predecessors.nodes());
  for (std::size_t i = 0; i < nodes.size() && 2 * large < nodes.size(); ++i) {
    ball.search(predecessors, nodes[i], every_node,
                [&](std::size_t found, Node distance) { return found < size && distance != max_distance; });
    large += ball.found().size() >= size ? 1 : 0;
    ball.forget();
  }
  return to_double(large) / std::max(1.0, to_double(nodes.size()));
}

}  // namespace hyperball
