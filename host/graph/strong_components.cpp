// Tarjan's algorithm, reading each list twice and never resuming one, so packed lists cost no memory.
//
// All nodes wait on one stack. Entering the top node moves its unvisited successors above it, which gives a
// depth-first order. When it is on top again they are finished, and a second reading finds its low link.
#include "host/graph/strong_components.hpp"

#include <algorithm>
#include <limits>
#include <vector>

#include "host/graph/breadth_first.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

/// Every node at first, in a ring of links through the entry `nodes`.
class NodeStack {
 public:
  explicit NodeStack(Node nodes) : end_(nodes), links_(std::size_t{nodes} + 1) {
    for (Node v = 0; v < nodes; ++v) {
      links_[v].below = v + 1;
      links_[v + 1].above = v;
    }
    links_[0].above = end_;
  }

  [[nodiscard]] bool empty() const { return top() == end_; }
  [[nodiscard]] Node top() const { return links_[end_].below; }

  void remove(Node node) {
    const Link link = links_[node];
    links_[link.above].below = link.below;
    links_[link.below].above = link.above;
  }

  void lift(Node node) {
    remove(node);
    links_[node] = {end_, top()};
    links_[top()].above = node;
    links_[end_].below = node;
  }

 private:
  struct Link {
    Node above;
    Node below;
  };

  Node end_;
  Buffer<Link> links_;
};

/// `known` is a whole component, or empty.
Buffer<Node> components_beside(std::span<const Node> known, const Lists& successors, bool weighted,
                               const Context& context, std::vector<Node>* sinks_first) {
  constexpr Node closed = std::numeric_limits<Node>::max();
  Buffer<Node> components(successors.nodes());
  NodeStack stack(successors.nodes());
  Buffer<Node> low(successors.nodes());  // 0 until a node is entered, then its number, then its low link.
  for (const Node node : known) {
    stack.remove(node);
    low[node] = closed;
    components[node] = known[0];
  }
  std::vector<Node> waiting;
  ListScratch scratch;

  for (Node entered = 0; !stack.empty();) {
    const Node node = stack.top();
    if (low[node] == 0) {
      if (entered % (1U << 18U) == 0) context.progress({"components", 0, {}, {}, {}});
      low[node] = ++entered;
      for_live_arcs(successors, weighted, node, scratch, [&](Node next, double) {
        if (low[next] == 0) stack.lift(next);
      });
      continue;
    }
    stack.remove(node);
    Node least = low[node];
    for_live_arcs(successors, weighted, node, scratch,
                  [&](Node next, double) { least = std::min(least, low[next]); });
    if (least < low[node]) {
      low[node] = least;
      waiting.push_back(node);
      continue;
    }
    for (; !waiting.empty() && low[waiting.back()] >= least; waiting.pop_back()) {
      low[waiting.back()] = closed;
      components[waiting.back()] = node;
      if (sinks_first != nullptr) sinks_first->push_back(waiting.back());
    }
    low[node] = closed;
    components[node] = node;
    if (sinks_first != nullptr) sinks_first->push_back(node);
  }
  return components;
}

/// In order.
std::vector<Node> component_of(Node pivot, const Lists& successors, const Lists& predecessors) {
  BreadthFirst searches[] = {BreadthFirst(successors.nodes()), BreadthFirst(successors.nodes())};
  parallel_tasks(2, [&](std::size_t way, std::size_t) {
    searches[way].search(way == 0 ? successors : predecessors, pivot, every_node, to_the_end,
                         way == 0 ? &predecessors : &successors);
  });
  std::vector<Node> members;
  for (Node node = 0; node < successors.nodes(); ++node) {
    if (searches[0].has_found(node) && searches[1].has_found(node)) members.push_back(node);
  }
  return members;
}

}  // namespace

Buffer<Node> strong_components(const Lists& successors, bool weighted, const Context& context,
                               std::vector<Node>* sinks_first) {
  return components_beside({}, successors, weighted, context, sinks_first);
}

Buffer<Node> strong_components(const Lists& successors, const Lists& predecessors, const Context& context) {
  if (successors.nodes() == 0) return {};
  return components_beside(component_of(busiest_node(successors, predecessors), successors, predecessors),
                           successors, false, context, nullptr);
}

}  // namespace hyperball
