// The strata counter's union, and what it needs to know of a graph.
#include <omp.h>

#include <algorithm>
#include <bit>
#include <functional>
#include <map>

#include "host/analysis/distance_task.hpp"
#include "host/engine/ball_job.hpp"
#include "host/engine/random_nodes.hpp"
#include "host/engine/sender_order.hpp"
#include "hyperball/generate.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/naive_balls.hpp"

namespace hyperball::test {
namespace {

/// Straight from the description in docs/how-it-works.md.
std::vector<Node> plain_order(const BallGraph& graph, bool small_world) {
  std::multimap<int, Node> roots;
  for (Node node = 0; node < graph.successors.nodes(); ++node) {
    const std::uint64_t out = graph.successors.degree(node);
    if (out > 0) roots.emplace(-static_cast<int>(std::bit_width(out * graph.predecessors.degree(node))), node);
  }
  std::vector<Node> order;
  std::vector<bool> found(graph.successors.nodes());
  std::vector<std::vector<Node>> children(found.size());
  const std::function<void(Node)> descend = [&](Node node) {
    order.push_back(node);
    for (const Node child : children[node]) descend(child);
  };
  ListScratch scratch;
  std::ptrdiff_t first_tree = 0;
  for (const auto& [step, root] : roots) {
    if (found[root]) continue;
    found[root] = true;
    std::vector<Node> tree{root};
    for (std::size_t i = 0; i < tree.size(); ++i) {
      for (const Node node : graph.predecessors.list(tree[i], scratch)) {
        if (found[node]) continue;
        found[node] = true;
        children[tree[i]].push_back(node);
        tree.push_back(node);
      }
    }
    if (small_world) {
      order.insert(order.end(), tree.begin(), tree.end());
    } else {
      descend(root);
    }
    if (first_tree == 0) first_tree = std::ssize(tree);
  }
  std::rotate(order.begin(), order.begin() + first_tree, order.end());
  return order;
}

void check_order(const BallGraph& graph, bool small_world) {
  const Roles roles(graph.predecessors, graph.successors);
  const IndexedSet senders = roles.layout().senders;
  const std::vector<Node> order = plain_order(graph, small_world);
  std::vector<Node> expected(order.size());
  for (Node number = 0; number < order.size(); ++number) expected[senders.index(order[number])] = number;
  for (const int threads : {1, 3}) {
    omp_set_num_threads(threads);
    CAPTURE(graph.successors.nodes(), threads);
    std::vector<Node> found(senders.size);
    order_senders(graph, senders, found, {});
    CHECK(std::ranges::equal(found, expected));
  }
}

BallGraph graph_of(Node nodes, const Arcs& arcs) {
  return {make_lists(nodes, arcs, true), make_lists(nodes, arcs)};
}

TEST_CASE("senders are ordered as a plain search would, with any number of threads") {
  check_order(ball_graph(generate(Kronecker{13, 8, 1}), Direction::in), true);
  check_order(graph_of(5, {}), true);
  // A grid, beside a few small trees.
  Arcs arcs{{1600, 1601}, {1602, 1601}, {1601, 1603}, {1604, 1603}};
  for (Node node = 0; node < 1600; ++node) {
    if (node % 40 > 0) arcs.insert(arcs.end(), {{node, node - 1}, {node - 1, node}});
    if (node >= 40) arcs.insert(arcs.end(), {{node, node - 40}, {node - 40, node}});
  }
  check_order(graph_of(1606, arcs), false);
}

TEST_CASE("a list too long for a thread to look ahead in is ordered too", "[slow]") {
  // Node 0 is the root. Its 600 predecessors include node 300, which has 40,000 of its own.
  Arcs arcs;
  for (Node node = 1; node <= 600; ++node) arcs.insert(arcs.end(), {{node, 0}, {0, node}, {node + 600, node}});
  for (Node node = 1201; node <= 41200; ++node) arcs.emplace_back(node, 300);
  check_order(graph_of(41201, arcs), true);
}

TEST_CASE("the union of strata bytes is a semilattice, and adding an item is a union") {
  const auto is_item = [](unsigned byte) {
    return byte >= Strata::sampled ? std::has_single_bit(byte - Strata::sampled) : byte < 14 || byte % 16 == 0;
  };
  int faults = 0;
  for (unsigned a = 0; a < 256; ++a) {
    for (unsigned b = 0; b < 256; ++b) {
      const unsigned both = Strata::merge(a, b);
      faults += both != Strata::merge(b, a) || Strata::merge(both, a) != both ? 1 : 0;
      const unsigned c = mix(a * 256 + b) % 256;
      faults += Strata::merge(both, c) != Strata::merge(a, Strata::merge(b, c)) ? 1 : 0;
      // No byte of a word affects another.
      faults += Strata::merge(a << 8U | c, b << 8U | a) != (both << 8U | Strata::merge(c, a)) ? 1 : 0;
      auto byte = static_cast<std::uint8_t>(a);
      Strata::add(make_item(0, b), &byte);
      faults += is_item(b) && byte != both ? 1 : 0;
    }
  }
  CHECK(faults == 0);
}

TEST_CASE("a graph of small balls gets no sources, unless they are few among its senders") {
  const Lists grid = ball_graph(generate(Grid{30}), Direction::in).predecessors;
  CHECK(share_reaching(grid, 900, std::nullopt) == 0.5);
  CHECK(share_reaching(grid, 901, std::nullopt) == 0);
  // Within two steps an inner node has 13.
  CHECK(share_reaching(grid, 13, 2) == 0.5);
  CHECK(share_reaching(grid, 14, 2) == 0);

  const auto strata = [](std::uint64_t senders, double large_share) {
    return AnyCounter(CounterType::strata, 512, senders, senders, large_share).as<Strata>().strata;
  };
  CHECK(strata(3840, 0.4) == 0);
  CHECK(strata(3840, 0.5) == 1280);
  CHECK(strata(4'500'000, 0) == 1280);
  CHECK(strata(1000, 0) == 1000);
}

}  // namespace
}  // namespace hyperball::test
