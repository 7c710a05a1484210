// The generators, against their definitions written out arc by arc.
#include <algorithm>
#include <cmath>

#include "hyperball/error.hpp"
#include "hyperball/generate.hpp"
#include "kernels/common/portable.hpp"
#include "tests/graph/listing.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

template <class Joined>
void check_definition(const Graph& graph, Node nodes, Joined joined) {
  std::vector<ListedArc> out;
  std::vector<ListedArc> in;
  for (Node u = 0; u < nodes; ++u) {
    for (Node v = 0; v < nodes; ++v) {
      if (u != v && joined(u, v)) out.emplace_back(u, v, 1);
      if (u != v && joined(v, u)) in.emplace_back(u, v, 1);
    }
  }
  CHECK(graph.nodes() == nodes);
  CHECK((listed(graph.data().out) == out));
  CHECK((listed(graph.data().in) == in));
}

}  // namespace

TEST_CASE("a grid joins the nodes that are one step apart") {
  for (const Node side : {1, 2, 3, 11}) {
    CAPTURE(side);
    const auto apart = [](Node a, Node b) { return std::max(a, b) - std::min(a, b); };
    check_definition(generate(Grid{side}), side * side, [&](Node u, Node v) {
      return apart(u / side, v / side) + apart(u % side, v % side) == 1;
    });
  }
}

TEST_CASE("a host graph has a crawl's degrees, and its seed alone decides it") {
  const Graph graph = generate(HostGraph(slowed ? 5000 : 50'000, 1));
  const Lists& in = graph.data().in;
  const Lists& out = graph.data().out;
  const double nodes = to_double(graph.nodes());
  double sinks = 0;
  double leaves = 0;
  std::uint64_t most_in = 0;
  std::uint64_t most_out = 0;
  for (Node node = 0; node < graph.nodes(); ++node) {
    sinks += out.degree(node) == 0 ? 1 : 0;
    leaves += out.degree(node) == 0 && in.degree(node) == 1 ? 1 : 0;
    most_in = std::max(most_in, in.degree(node));
    most_out = std::max(most_out, out.degree(node));
  }
  CHECK(to_double(graph.arcs()) / nodes == Approx(31).margin(0.2));
  CHECK(sinks / nodes == Approx(0.76).margin(0.01));
  CHECK(leaves / sinks == Approx(0.5).margin(0.05));
  CHECK(to_double(std::min(most_in, most_out)) > nodes / 10);

  Context context;
  context.threads = 3;
  const std::vector<ListedArc> small = listed(generate(HostGraph(3000, 1)).data().out);
  CHECK((listed(generate(HostGraph(3000, 1), context).data().out) == small));
  CHECK((listed(generate(HostGraph(3000, 2)).data().out) != small));
  CHECK_THROWS_WITH(generate(HostGraph(999)), mentions("between 1000 and"));
}

TEST_CASE("a barbell is two cliques and a one-way path") {
  for (const Node clique : {1, 2, 40}) {
    for (const Node path : {1, 2, 5}) {
      CAPTURE(clique, path);
      const Node second = clique + path;
      check_definition(generate(Barbell{clique, path}), second + clique, [&](Node u, Node v) {
        if (u < clique) return v <= clique;
        return u + 1 < second ? v == u + 1 : v >= second;
      });
    }
  }
}

TEST_CASE("a Kronecker graph follows its quadrant chances, and depends on the seed alone") {
  Context three;
  three.threads = 3;
  const Kronecker recipe{6, 2000, 5};
  const Graph graph = generate(recipe);
  const GraphData& data = graph.data();
  const double draws = 2000 * 64;
  CHECK(static_cast<double>(graph.arcs() + data.self_loops + data.repeated_arcs) == draws);
  // A draw is a loop if it takes a diagonal quadrant at every level.
  const double loops = draws * std::pow(0.57 + 0.05, 6);
  CHECK(std::abs(static_cast<double>(data.self_loops) - loops) < 5 * std::sqrt(loops));
  CHECK(sketch(generate(recipe, three)) == sketch(graph));
  CHECK(sketch(generate(Kronecker{6, 2000, 6})) != sketch(graph));
}

TEST_CASE("recipes out of range or too large for memory are refused at once") {
  Context small;
  small.memory = 1U << 20U;
  CHECK_THROWS_AS(generate(Kronecker{64, 1, 0}), UsageError);
  CHECK_THROWS_AS(generate(Grid{0}), UsageError);
  CHECK_THROWS_WITH(generate(Kronecker{30, 16, 0}, small), mentions(".hbg"));
  CHECK_THROWS_WITH(generate(Barbell{100'000, 1}, small), mentions(".hbg"));
}

}  // namespace hyperball::test
