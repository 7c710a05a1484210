#include "host/betweenness/batching.hpp"

#include <algorithm>
#include <tuple>

#include "host/graph/breadth_first.hpp"

namespace hyperball {
namespace {

/// The node with the most paths of two arcs through it.
Node busiest_node(const Lists& out, const Lists& in) {
  Node busiest = 0;
  double most = 0;
  for (Node v = 0; v < out.nodes(); ++v) {
    const double paths = static_cast<double>(out.degree(v)) * static_cast<double>(in.degree(v));
    if (paths > most) std::tie(most, busiest) = std::pair(paths, v);
  }
  return busiest;
}

}  // namespace

Batching::Batching(const Lists& out, const Lists& in, const Context& context)
    : depth_(in.nodes()), place_(in.nodes()) {
  const Node nodes = in.nodes();
  Buffer<Node> parent(nodes);
  BreadthFirst forest(nodes);
  // A node that cannot reach the hub joins, or starts, a later tree.
  const auto grow_tree = [&](Node root) {
    const auto adopt = [&](Node node, Node above, Node depth) {
      if (node % (1U << 18U) == 0) context.progress({"betweenness", 0, {}, {}, "ordering the sources"});
      depth_[node] = depth;
      parent[node] = above;
      return true;
    };
    forest.search(in, root, adopt, to_the_end);
  };
  grow_tree(busiest_node(out, in));
  for (Node v = 0; v < nodes; ++v) grow_tree(v);
  const std::span<const Node> order = forest.found();

  // Postorder. `below` is first the number of a node's descendants, then the next free place for one of them.
  Buffer<Node> below(nodes);
  for (Node i = nodes; i-- > 0;) {
    if (const Node v = order[i]; parent[v] != v) below[parent[v]] += below[v] + 1;
  }
  Node next_tree = 0;
  for (const Node v : order) {
    Node& next = parent[v] == v ? next_tree : below[parent[v]];
    place_[v] = next + below[v];
    below[v] = next;
    next = place_[v] + 1;
  }
}

double Batching::bytes(Node nodes) {
  return static_cast<double>(nodes) * (4 * sizeof(Node) + BreadthFirst::bytes_per_node);
}

std::vector<cpu::Source> Batching::arrange(std::span<const Node> nodes) const {
  std::vector<cpu::Source> sources;
  sources.reserve(nodes.size());
  for (const Node node : nodes) sources.push_back({node, depth_[node]});
  std::sort(sources.begin(), sources.end(),
            [&](const cpu::Source& a, const cpu::Source& b) { return place_[a.node] < place_[b.node]; });
  for (std::size_t first = 0; first < sources.size(); first += cpu::batch_lanes) {
    const std::span batch(&sources[first], std::min(cpu::batch_lanes, sources.size() - first));
    std::stable_sort(batch.begin(), batch.end(),
                     [](const cpu::Source& a, const cpu::Source& b) { return a.start > b.start; });
    const Node deepest = batch.front().start;
    for (cpu::Source& source : batch) source.start = deepest - source.start;
  }
  return sources;
}

}  // namespace hyperball
