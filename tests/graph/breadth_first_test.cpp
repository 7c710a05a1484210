// The search against distances from repeated relaxation.
#include "host/graph/breadth_first.hpp"

#include "host/graph/graph_data.hpp"
#include "hyperball/generate.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {

TEST_CASE(
    "a breadth-first search finds each node at its distance, top down or bottom up, within the visitor's "
    "limits") {
  const Graph graph = generate(Kronecker{.scale = 9, .degree = 12});
  const GraphData& lists = graph.data();
  constexpr Node unreached = 1000;
  const auto allowed = [](Node node) { return node % 7 != 3; };
  BreadthFirst search(graph.nodes());
  for (const Node source : {0, 1, 100}) {
    std::vector<Node> expected(graph.nodes(), unreached);
    expected[source] = 0;
    ListScratch scratch;
    for (int pass = 0; pass < 20; ++pass) {
      for (Node node = 0; node < graph.nodes(); ++node) {
        for (const Node before : lists.in.list(node, scratch)) {
          if (allowed(node)) expected[node] = std::min(expected[node], expected[before] + 1);
        }
      }
    }
    for (const Node limit : {unreached, Node{2}}) {
      std::ranges::replace_if(
          expected, [&](Node distance) { return distance > limit; }, unreached);
      for (const Lists* reversed : {&lists.in, static_cast<const Lists*>(nullptr)}) {
        std::vector<Node> found(graph.nodes(), unreached);
        const auto visit = [&](Node node, Node parent, Node distance) {
          if (allowed(node))
            found[node] = node == source ? distance : found[parent] + 1 == distance ? distance : 0;
          return allowed(node);
        };
        search.search(
            lists.out, source, visit, [&](std::size_t, Node distance) { return distance < limit; }, reversed);
        CHECK(found == expected);
        CHECK(std::ssize(search.found()) == std::ssize(found) - std::ranges::count(found, unreached));
        search.forget();
      }
    }
  }
}

}  // namespace hyperball::test
