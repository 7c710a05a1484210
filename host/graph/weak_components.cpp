#include "host/graph/weak_components.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/common/portable.hpp"

namespace hyperball {

Buffer<Node> weak_components(const Lists& lists, const Context& context) {
  Buffer<Node> parent(lists.nodes());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](Node node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  ListScratch scratch;
  for (Node node = 0; node < lists.nodes(); ++node) {
    if (node % (1U << 18U) == 0)
      context.progress({"components", 0, {}, to_double(node) / to_double(lists.nodes()), {}});
    Node own = root(node);
    for (const Node neighbour : lists.list(node, scratch)) {
      const Node other = root(neighbour);
      parent[std::max(own, other)] = std::min(own, other);
      own = std::min(own, other);
    }
  }
  for (Node node = 0; node < lists.nodes(); ++node) parent[node] = parent[parent[node]];
  return parent;
}

}  // namespace hyperball
