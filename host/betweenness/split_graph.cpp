#include "host/betweenness/split_graph.hpp"

#include <numeric>

#include "host/base/machine.hpp"
#include "host/graph/subgraph.hpp"
#include "host/graph/transpose.hpp"

namespace hyperball {
namespace {

class Splitter {
 public:
  Splitter(const PairGraph& graph, const Ties& ties)
      : plain_(graph.successors.unpacked()),
        lists_(plain_.csr()),
        zones_(graph.zones),
        two_way_(plain_.arcs()) {
    split.firsts = {0};
    for (Node node = 0; node < graph.nodes(); ++node) {
      Node turns = 0;
      for (std::uint64_t arc = lists_.offsets[node]; arc < lists_.offsets[node + 1]; ++arc) {
        const Node to = lists_.targets[arc];
        if (!ties.is_void(lists_.weights[arc]) || std::min(node, to) < zones_) continue;
        const std::uint64_t back = find_arc(plain_, to, node);
        two_way_[arc] =
            back < lists_.offsets[to + 1] && lists_.targets[back] == node && ties.is_void(lists_.weights[back]);
        turns += two_way_[arc] ? 1 : 0;
      }
      if (split.firsts.back() >= left_out - 2 - turns)
        throw Error("betweenness cannot number the parts of so many zones and ends of arcs of length 0");
      split.firsts.push_back(split.firsts.back() + (turns > 0 || node < zones_ ? 2 + turns : 1));
    }
  }

  /// Calls `visit(from, to, length, arc of the graph or no_item)`, list by list.
  template <class Visit>
  void each_arc(Visit visit) const {
    for (Node node = 0; node < plain_.nodes(); ++node) {
      const Node entry = split.firsts[node];
      for (Node part = entry + 1; node >= zones_ && part < split.firsts[node + 1]; ++part)
        visit(entry, part, 0, SplitGraph::no_item);
      for (std::uint64_t arc = lists_.offsets[node]; arc < lists_.offsets[node + 1]; ++arc) {
        const Node to = lists_.targets[arc];
        if (!two_way_[arc])
          visit(node < zones_ ? entry : split.exit(node), to < zones_ ? split.exit(to) : split.firsts[to],
                lists_.weights[arc], arc);
      }
      each_turn(node, [&](Node part, std::uint64_t arc) {
        const Node to = lists_.targets[arc];
        visit(part, split.exit(to), lists_.weights[arc], arc);
        each_turn(to, [&](Node next, std::uint64_t onward) {
          if (lists_.targets[onward] != node) visit(part, next, lists_.weights[arc], arc);
        });
      });
    }
  }

  SplitGraph split;

 private:
  /// Calls `visit(part, arc)` for the node's void arcs that have a void reverse.
  template <class Visit>
  void each_turn(Node node, Visit visit) const {
    Node part = split.firsts[node] + 2;
    for (std::uint64_t arc = lists_.offsets[node]; part < split.firsts[node + 1]; ++arc) {
      if (two_way_[arc]) visit(part++, arc);
    }
  }

  Lists plain_;
  Csr lists_;
  Node zones_;
  std::vector<bool> two_way_;
};

}  // namespace

std::optional<SplitGraph> split_nodes(const PairGraph& graph, const Ties& ties, bool of_arcs,
                                      const Context& context) {
  if (graph.zones == 0 && !ties.has_void_arcs) return std::nullopt;
  Splitter splitter(graph, ties);
  SplitGraph& split = splitter.split;
  const Node parts = split.firsts.back();
  if (parts == graph.nodes()) return std::nullopt;

  std::uint64_t arcs = 0;
  splitter.each_arc([&](Node, Node, double, std::uint64_t) { ++arcs; });
  const std::uint64_t bytes = graph.bytes + std::uint64_t{parts} * 32 + arcs * (2 * sizeof(Node) + 24);
  require_memory(to_double(bytes), "betweenness with these zones and arcs of length 0", context);
  CsrArrays csr(parts, arcs, true);
  arcs = 0;
  splitter.each_arc([&](Node from, Node to, double length, std::uint64_t arc) {
    csr.targets[arcs] = to;
    csr.weights[arcs++] = length;
    ++csr.offsets[from + 1];
    if (of_arcs) split.items.push_back(arc);
  });
  std::partial_sum(csr.offsets.begin(), csr.offsets.end(), csr.offsets.begin());
  const Lists out = std::move(csr).into_lists();
  split.lists = {transpose(out), out, bytes};

  // A path that passes a node takes its exit or one of the further parts. At the entry it may be about to end.
  for (Node node = 0; !of_arcs && node < graph.nodes(); ++node) {
    split.items.resize(split.exit(node), SplitGraph::no_item);
    split.items.resize(split.firsts[node + 1], node);
  }
  return std::move(split);
}

}  // namespace hyperball
