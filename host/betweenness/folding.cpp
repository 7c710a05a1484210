#include "host/betweenness/folding.hpp"

#include <algorithm>
#include <ranges>
#include <tuple>

#include "host/engine/twin_search.hpp"
#include "host/graph/subgraph.hpp"
#include "host/graph/weak_components.hpp"
#include "kernels/balls/ball_setup.hpp"

namespace hyperball {
namespace {

/// The weight of the pairs between two sets of nodes, both ways.
double pairs_between(Ends a, Ends b) { return a.source * b.target + b.source * a.target; }

std::span<const Node> list_of(const Lists& plain, Node node) {
  return {plain.csr().targets + plain.csr().offsets[node], plain.degree(node)};
}

/// A fold whose core has the lists among the nodes that stay, and no weights yet.
template <class Stays>
Fold begin_fold(const PairGraph& graph, bool of_arcs, Stays stays) {
  Fold fold{graph, {}, std::vector<Node>(graph.nodes()), std::vector<double>(graph.items(of_arcs)), of_arcs};
  Node nodes = 0;
  for (Node node = 0; node < graph.nodes(); ++node) fold.place[node] = stays(node) ? nodes++ : left_out;
  const Lists out = lists_among(graph.successors, fold.place, nodes, graph.lengths);
  const Lists in = graph.directed() ? lists_among(graph.predecessors, fold.place, nodes, graph.lengths) : out;
  const std::uint64_t bytes = graph.bytes + (graph.directed() ? 2 : 1) * out.bytes() +
                              fold.known.size() * sizeof(double) +
                              graph.nodes() * (sizeof(Ends) + 2 * sizeof(Node));
  fold.core = {{in, out, bytes}, graph.lengths, std::vector<Ends>(nodes, {0, 0})};
  return fold;
}

/// Those that a node has an arc to and an arc from.
std::vector<Node> mutual_neighbours(const PairGraph& graph, Node node) {
  std::vector<Node> both;
  std::ranges::set_intersection(list_of(graph.successors, node), list_of(graph.predecessors, node),
                                std::back_inserter(both));
  return both;
}

/// The nodes that have a twin, class by class, and rising within each.
struct TwinList {
  struct Class {
    std::size_t first;
    Node size;
    bool closed;
  };

  TwinList(const PairGraph& graph, const Context& context) {
    const NodeSet senders(graph.nodes(), [&](Node node) { return graph.successors.degree(node) > 0; });
    const TwinClasses in = find_twins(graph.predecessors, senders.view(), {context});
    const TwinClasses only_out =
        graph.directed() ? find_twins(graph.successors, senders.view(), {context}) : TwinClasses();
    const TwinClasses& out = graph.directed() ? only_out : in;

    // A first node may be the twin of later ones. It is a candidate if it has one by either list.
    std::vector<std::uint8_t> has_twins(graph.nodes());
    for (const auto& [by_list, bit] : {std::pair(&in, 1), std::pair(&out, 2)}) {
      for (Node node = 0; node < graph.nodes(); ++node) {
        const Node first = by_list->first[node];
        if (first == node) continue;
        has_twins[node] |= bit;
        if (first != TwinClasses::unreached) has_twins[first] |= bit;
      }
    }
    for (Node node = 0; node < graph.nodes(); ++node) {
      if (has_twins[node] == 3 && in.closed[node] == out.closed[node]) members.push_back(node);
    }
    const auto key = [&](Node node) {
      return std::tuple(in.first[node], out.first[node], graph.ends(node).source, graph.ends(node).target);
    };
    std::ranges::stable_sort(members, {}, key);
    for (std::size_t first = 0, last = 0; first < members.size(); first = last) {
      const Node leader = members[first];
      while (last < members.size() && key(members[last]) == key(leader)) ++last;
      // Without a mutual neighbour, only a search would tell the paths from one open twin to another.
      const auto has_closed_form = [&] {
        return in.closed[leader] != 0 || graph.successors.degree(leader) == 0 ||
               graph.predecessors.degree(leader) == 0 || !mutual_neighbours(graph, leader).empty();
      };
      if (last > first + 1 && has_closed_form())
        classes.push_back({first, static_cast<Node>(last - first), in.closed[leader] != 0});
    }
  }

  [[nodiscard]] std::span<const Node> of(const Class& twins) const {
    return {&members[twins.first], twins.size};
  }

  std::vector<Node> members;
  std::vector<Class> classes;
};

/// The paths between open twins go evenly through their mutual neighbours.
void add_paths_between(std::span<const Node> twins, Fold& fold) {
  const PairGraph& graph = fold.whole;
  const std::vector<Node> middles = mutual_neighbours(graph, twins[0]);
  const Ends each = graph.ends(twins[0]);
  for (const Node middle : middles) {
    const double from_one = to_double(twins.size() - 1) * each.source * each.target / to_double(middles.size());
    if (!fold.of_arcs) fold.known[middle] += from_one * to_double(twins.size());
    for (std::size_t i = 0; fold.of_arcs && i < twins.size(); ++i) {
      fold.known[find_arc(graph.successors, twins[i], middle)] += from_one;
      fold.known[find_arc(graph.successors, middle, twins[i])] += from_one;
    }
  }
}

}  // namespace

double folding_bytes(const PairGraph& graph, bool of_arcs) {
  const double lists = to_double(graph.nodes()) * 8 +
                       to_double(graph.successors.arcs()) * to_double(sizeof(Node) + (graph.lengths ? 8 : 0));
  const double copies = (graph.directed() ? 2 : 1) * (graph.successors.packed() != nullptr ? 2 : 1) +
                        (graph.directed() || graph.lengths ? 0 : 1);
  // Weights, places, and the work of finding trees and twins.
  constexpr double bytes_per_node = 100;
  return copies * lists + bytes_per_node * to_double(graph.nodes()) +
         2 * sizeof(double) * to_double(graph.items(of_arcs));
}

std::optional<Fold> fold_trees(const PairGraph& graph, bool of_arcs, const Context& context) {
  const Lists& lists = graph.successors;
  std::vector<Node> degrees(graph.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) degrees[node] = static_cast<Node>(lists.degree(node));
  std::vector<Node> parents(graph.nodes(), left_out);
  std::vector<Node> leaves;  // Each before its parent.
  for (Node first = 0; first < graph.nodes(); ++first) {
    for (Node leaf = first; degrees[leaf] == 1; leaf = parents[leaf]) {
      parents[leaf] =
          *std::ranges::find_if(list_of(lists, leaf), [&](Node other) { return degrees[other] > 0; });
      degrees[leaf] = 0;
      --degrees[parents[leaf]];
      leaves.push_back(leaf);
    }
  }
  if (leaves.empty()) return std::nullopt;
  Fold fold = begin_fold(graph, of_arcs, [&](Node node) { return parents[node] == left_out; });

  std::vector<Ends> below(graph.nodes(), {0, 0});
  const auto subtree = [&](Node node) {
    Ends all = below[node];
    all += graph.ends(node);
    return all;
  };
  for (const Node leaf : leaves) {
    if (!of_arcs) fold.known[parents[leaf]] += pairs_between(subtree(leaf), below[parents[leaf]]);
    below[parents[leaf]] += subtree(leaf);
  }

  // What lies outside a subtree is added up. A difference would lose the light weights beside a heavy one.
  const Buffer<Node> components = weak_components(lists, context);
  std::vector<Ends> outside(graph.nodes(), {0, 0});
  for (const bool forward : {true, false}) {
    std::vector<Ends> children(graph.nodes(), {0, 0});
    std::vector<Ends> roots(graph.nodes(), {0, 0});
    for (Node i = 0; i < graph.nodes(); ++i) {
      const Node node = forward ? i : graph.nodes() - 1 - i;
      Ends& siblings = parents[node] == left_out ? roots[components[node]] : children[parents[node]];
      outside[node] += siblings;
      siblings += subtree(node);
    }
  }
  for (const Node leaf : std::views::reverse(leaves)) {
    const Node parent = parents[leaf];
    outside[leaf] += outside[parent];
    outside[leaf] += graph.ends(parent);
    if (!of_arcs) continue;
    fold.known[find_arc(lists, leaf, parent)] = subtree(leaf).source * outside[leaf].target;
    fold.known[find_arc(lists, parent, leaf)] = outside[leaf].source * subtree(leaf).target;
  }
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (!of_arcs) fold.known[node] += pairs_between(below[node], outside[node]);
    if (fold.place[node] != left_out) fold.core.weights[fold.place[node]] = subtree(node);
  }
  return fold;
}

std::optional<Fold> fold_twins(const PairGraph& graph, bool of_arcs, const Context& context) {
  // In a search, a node costs about as much as so many arcs.
  constexpr std::uint64_t node_cost = 16;
  constexpr std::uint64_t least_saving = 32;
  const TwinList twins(graph, context);
  std::vector<Node> leaders(graph.nodes(), left_out);
  std::uint64_t saved = 0;
  for (const TwinList::Class& one : twins.classes) {
    const Node leader = twins.of(one)[0];
    for (const Node twin : twins.of(one).subspan(1)) leaders[twin] = leader;
    const std::uint64_t arcs = graph.successors.degree(leader) + graph.predecessors.degree(leader);
    if (arcs > 0) saved += (one.size - 1) * (node_cost + arcs);
  }
  if (saved * least_saving <= graph.nodes() * node_cost + graph.successors.arcs()) return std::nullopt;

  Fold fold = begin_fold(graph, of_arcs, [&](Node node) { return leaders[node] == left_out; });
  fold.core.twins.resize(fold.core.nodes());
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (leaders[node] != left_out) fold.place[node] = fold.place[leaders[node]];
    fold.core.weights[fold.place[node]] += graph.ends(node);
    ++fold.core.twins[fold.place[node]];
  }
  for (const TwinList::Class& one : twins.classes) {
    if (!one.closed) add_paths_between(twins.of(one), fold);
  }
  return fold;
}

Estimates Fold::unfold(const Estimates& scores, double radius) const {
  Estimates all(known.size(), scores.errors.has_value());
  if (radius >= 2) all.values = known;
  const auto share_out = [&](std::uint64_t item, std::uint64_t in_core, double copies) {
    all.set(item, {all.values[item] + scores.values[in_core] / copies, scores.error(in_core) / copies});
  };
  whole.successors.for_blocks(1U << 16U, [&](Node first, Node last, const Csr&) {
    const Csr& lists = whole.successors.csr();
    for (Node node = first; node < last; ++node) {
      const Node from = place[node];
      if (from == left_out) continue;
      if (!of_arcs) share_out(node, from, core.copies(from));
      for (std::uint64_t arc = lists.offsets[node]; of_arcs && arc < lists.offsets[node + 1]; ++arc) {
        const Node to = place[lists.targets[arc]];
        if (to == from) {
          all.values[arc] = radius >= 1 ? whole.ends(node).source * whole.ends(node).target : 0;
        } else if (to != left_out) {
          share_out(arc, find_arc(core.successors, from, to), core.copies(from) * core.copies(to));
        }
      }
    }
  });
  return all;
}

}  // namespace hyperball
