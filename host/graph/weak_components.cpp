#include "host/graph/weak_components.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/common/portable.hpp"

namespace hyperball {

Buffer<Node> weak_components(const Lists& lists, const Context& context, Node most) {
  Buffer<Node> parent(lists.nodes());
  std::iota(parent.begin(), parent.end(), 0);
  Buffer<Node> below(most < lists.nodes() ? lists.nodes() : 0);  // For a root, the other nodes of its tree.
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
      if (other == own) continue;
      const Node joining = std::max(own, other);
      own = parent[joining] = std::min(own, other);
      if (!below.empty() && (below[own] += below[joining] + 1) >= most) return {};
    }
  }
  for (Node node = 0; node < lists.nodes(); ++node) parent[node] = parent[parent[node]];
  return parent;
}

}  // namespace hyperball
