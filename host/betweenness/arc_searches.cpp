// Searches by arcs: which sources go together, and when each of them starts.
//
// A batch costs a scan of a node's arcs for each distinct level at which its lanes reach the node. So sources
// are ordered by their place in a tree of shortest paths to a hub, which puts together those whose paths soon
// merge, and each is started so that all of them reach the hub at the same level.
#include <algorithm>

#include "host/betweenness/searches.hpp"
#include "host/graph/breadth_first.hpp"

namespace hyperball {
namespace {

class ArcSearches final : public Searches {
 public:
  ArcSearches(const PairGraph& graph, const SearchTask& task) : Searches(graph, task) {
    const Lists& out = graph.successors;
    const std::uint64_t nodes = graph.nodes();
    bytes_ += nodes * (2 * sizeof(Node) + (graph.weights.empty() ? 0 : sizeof(NodeWeights))) +
              (out.packed() != nullptr ? nodes * sizeof(std::uint64_t) + out.arcs() * sizeof(Node) : 0);
    require_memory(to_double(bytes_ + nodes * (3 * sizeof(Node) + BreadthFirst::bytes_per_node)), "betweenness",
                   task.context);
    kernel_.successors = out.unpacked();
    predecessors_ = graph.directed() ? graph.predecessors : kernel_.successors;
    for (Node node = 0; !graph.trips && node < graph.weights.size(); ++node)
      weights_.push_back(weights_of(graph, node));
    kernel_.weights = weights_;
    take_trips(graph);
    keep_sources(graph, tree_order(graph));
  }

 private:
  /// The preorder of the forest, whose depths it keeps.
  std::vector<Node> tree_order(const PairGraph& graph) {
    const Node nodes = graph.nodes();
    depths_.resize(nodes);
    std::vector<Node> parents(nodes);
    BreadthFirst forest(nodes);
    // A node that cannot reach the hub joins, or starts, a later tree.
    const auto grow_tree = [&](Node root) {
      const auto adopt = [&](Node node, Node parent, Node depth) {
        if (node % (1U << 18U) == 0) task_.context.progress({"betweenness", 0, {}, {}, "ordering the sources"});
        depths_[node] = depth;
        parents[node] = parent;
        return true;
      };
      forest.search(predecessors_, root, adopt, to_the_end);
    };
    grow_tree(busiest_node(graph.successors, graph.predecessors));
    for (Node v = 0; v < nodes; ++v) grow_tree(v);
    const std::span<const Node> found = forest.found();

    // `below` is first the number of a node's descendants, then the next free place for one of them.
    std::vector<Node> below(nodes);
    for (Node i = nodes; i-- > 0;) {
      if (const Node v = found[i]; parents[v] != v) below[parents[v]] += below[v] + 1;
    }
    std::vector<Node> order(nodes);
    Node next_tree = 0;
    for (const Node v : found) {
      Node& next = parents[v] == v ? next_tree : below[parents[v]];
      order[next] = v;
      next += std::exchange(below[v], next + 1) + 1;
    }
    return order;
  }

  void prepare_batch(std::span<Source> batch, cpu::BrandesSpace* /*space*/) const override {
    Node deepest = 0;
    for (const Source& source : batch) deepest = std::max(deepest, depths_[source.node]);
    for (Source& source : batch) source.start = deepest - depths_[source.node];
  }

  std::vector<NodeWeights> weights_;
  std::vector<Node> depths_;
};

}  // namespace

std::unique_ptr<Searches> searches_by_arcs(const PairGraph& graph, const SearchTask& task) {
  return std::make_unique<ArcSearches>(graph, task);
}

}  // namespace hyperball
