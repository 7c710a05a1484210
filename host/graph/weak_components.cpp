// Threads join trees without locks. A root only ever gets a lower node as its parent, so the last root of a
// component is its first node, in whatever order the arcs were taken.
#include "host/graph/weak_components.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "kernels/common/parallel.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {
namespace {

class JoinedTrees {
 public:
  JoinedTrees(Node nodes, Node most) : parents(nodes), below_(most < nodes ? nodes : 0), most_(most) {
    std::iota(parents.begin(), parents.end(), 0);
  }

  Node root(Node node) {
    for (Node parent = load(parents[node]); parent != node; parent = load(parents[node])) {
      const Node above = load(parents[parent]);
      if (above != parent) std::atomic_ref(parents[node]).store(above, std::memory_order_relaxed);
      node = above;
    }
    return node;
  }

  void join(Node node, std::span<const Node> neighbours) {
    Node own = root(node);
    for (const Node neighbour : neighbours) {
      if (load(parents[neighbour]) == own) continue;
      for (Node other = root(neighbour); other != own; own = root(own), other = root(other)) {
        const Node staying = std::min(own, other);
        Node joining = std::max(own, other);
        if (!std::atomic_ref(parents[joining]).compare_exchange_strong(joining, staying) || below_.empty())
          continue;
        const Node more = load(below_[joining]) + 1;
        if (std::atomic_ref(below_[staying]).fetch_add(more) + more >= most_) too_large = true;
      }
    }
  }

  /// Points each node at its root, and settles `too_large`.
  void flatten() {
    std::ranges::fill(below_, 0);
    for (Node node = 0; node < parents.size(); ++node) {
      parents[node] = parents[parents[node]];
      if (!below_.empty() && ++below_[parents[node]] > most_) too_large = true;
    }
  }

  Buffer<Node> parents;
  std::atomic<bool> too_large = false;

 private:
  static Node load(Node& value) { return std::atomic_ref(value).load(std::memory_order_relaxed); }

  /// For a root, the other nodes of its tree; or fewer, if a thread added some to a root that had just gone.
  Buffer<Node> below_;
  Node most_;
};

}  // namespace

Buffer<Node> weak_components(const Lists& lists, const Context& context, Node most) {
  JoinedTrees trees(lists.nodes(), most);
  parallel_ranges(lists.nodes(), 1U << 12U, [&](std::size_t first, std::size_t last, std::size_t thread) {
    if (thread == 0 && first % (1U << 16U) == 0)
      context.progress({"components", 0, {}, to_double(first) / to_double(lists.nodes()), {}});
    ListScratch scratch;
    for (auto node = static_cast<Node>(first); node < last && !trees.too_large; ++node)
      trees.join(node, lists.list(node, scratch));
  });
  if (!trees.too_large) trees.flatten();
  return trees.too_large ? Buffer<Node>() : std::move(trees.parents);
}

}  // namespace hyperball
