// Breadth-first search on one thread, steered by a visitor.
#pragma once

#include <algorithm>

#include "host/graph/strong_components.hpp"

namespace hyperball {

/// What a search finds stays found, and further searches pass it by, until `forget`.
class BreadthFirst {
 public:
  /// With `weighted`, arcs that weigh 0 lead nowhere.
  explicit BreadthFirst(Node nodes, bool weighted = false) : seen_(nodes), queue_(nodes), weighted_(weighted) {}
  static constexpr std::size_t bytes_per_node = 1 + sizeof(Node);

  /// Calls `visit(node, parent, distance)` on the source, which is its own parent, and on each new neighbour of
  /// a found node. The node is found if that returns true. The search ends when `expands(number found,
  /// distance)` returns false for the next node whose neighbours are due.
  ///
  /// `reversed` may have the same arcs the other way. Where a level has a good share of all arcs, each node
  /// that is left then looks for a parent and stops at the first (Beamer, Asanovic and Patterson).
  template <class Visit, class Expands>
  void search(const Lists& lists, Node source, Visit visit, Expands expands, const Lists* reversed = nullptr) {
    std::uint8_t* const seen = seen_.data();
    Node* const queue = queue_.data();
    std::size_t size = size_;
    const auto offer = [&](Node node, Node parent, Node distance) {
      if (seen[node] != 0 || !visit(node, parent, distance)) return;
      seen[node] = 1;
      queue[size++] = node;
    };
    std::size_t next = size;
    offer(source, source, 0);
    std::uint64_t arcs_left = lists.arcs();
    for (Node distance = 0; next < size; ++distance) {
      const std::size_t last = size;
      std::uint64_t arcs = 0;
      for (std::size_t i = next; reversed != nullptr && i < last; ++i) arcs += lists.degree(queue[i]);
      arcs_left -= arcs;
      if (arcs > seen_.size() + arcs_left / 8 && expands(size_ = size, distance)) {
        for (Node node = 0; node < seen_.size(); ++node) {
          if (seen[node] != 0) continue;
          const std::span<const Node> before = reversed->list(node, scratch_);
          const auto parent = std::ranges::find_if(before, [&](Node other) { return seen[other] != 0; });
          if (parent != before.end() && visit(node, *parent, distance + 1)) queue[size++] = node;
        }
        for (std::size_t i = last; i < size; ++i) seen[queue[i]] = 1;
        next = last;
      }
      for (; next < last; ++next) {
        if (!expands(size_ = size, distance)) return;
        if (lists.packed() == nullptr && next + 16 < size) {
          __builtin_prefetch(lists.csr().offsets + queue[next + 16]);
          __builtin_prefetch(lists.csr().targets + lists.csr().offsets[queue[next + 8]]);
        }
        const Node parent = queue[next];
        for_live_arcs(lists, weighted_, parent, scratch_,
                      [&](Node node, double) { offer(node, parent, distance + 1); });
      }
    }
    size_ = size;
  }

  /// In the order of the search.
  [[nodiscard]] std::span<const Node> found() const { return {queue_.data(), size_}; }
  [[nodiscard]] bool has_found(Node node) const { return seen_[node] != 0; }

  /// Takes time only for what was found.
  void forget() {
    for (const Node node : found()) seen_[node] = 0;
    size_ = 0;
  }

 private:
  Buffer<std::uint8_t> seen_;
  Buffer<Node> queue_;
  std::size_t size_ = 0;
  bool weighted_;
  ListScratch scratch_;
};

/// A root from which a search soon covers much: the node with the most paths of two arcs through it.
inline Node busiest_node(const Lists& successors, const Lists& predecessors) {
  Node busiest = 0;
  double most = 0;
  for (Node node = 0; node < successors.nodes(); ++node) {
    const double paths =
        static_cast<double>(successors.degree(node)) * static_cast<double>(predecessors.degree(node));
    if (paths <= most) continue;
    most = paths;
    busiest = node;
  }
  return busiest;
}

// The parts of a visitor that take everything.
constexpr auto every_node = [](Node /*node*/, Node /*parent*/, Node /*distance*/) { return true; };
constexpr auto to_the_end = [](std::size_t /*found*/, Node /*distance*/) { return true; };

}  // namespace hyperball
