// Small graphs whose scores are known, most of them inputs on which other tools have gone wrong.
#include <cmath>
#include <numbers>
#include <string>
#include <string_view>

#include "hyperball/generate.hpp"
#include "tests/spectral/dense.hpp"
#include "tests/spectral/run.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {

TEST_CASE("scores of tiny graphs") {
  struct Case {
    const char* arcs;
    Measure measure;
    std::vector<double> expected;
  };
  const double half = std::sqrt(0.5);
  const double third = std::sqrt(1.0 / 3);
  const Case cases[] = {
      {"0>1 0>2 1>2 2>2", Measure::degree, {0, 1, 2}},
      {"0>1 0>2 1>2 2>2", Measure::in_degree, {0, 1, 2}},
      {"0>1 0>2 1>2 2>2", Measure::out_degree, {2, 1, 0}},
      {"0>1", Measure::pagerank, {20.0 / 57, 37.0 / 57}},
      {"0>0", Measure::pagerank, {1}},
      {"0>1", Measure::linerank, {1, 1}},
      {"0-1 1-2", Measure::eigenvector, {0.5, half, 0.5}},
      {"0>1 1>2 2>0 3>0", Measure::eigenvector, {third, third, third, 0}},
      {"0-1 2-3", Measure::eigenvector, {0.5, 0.5, 0.5, 0.5}},
      {"0>1 1>2", Measure::katz, {1, 1.5, 1.75}},
      {"0>1 1>0", Measure::katz, {1 / 0.15, 1 / 0.15}},
      {"0>1 2>3", Measure::hub, {half, 0, half, 0}},
      {"0>1 2>3", Measure::authority, {0, half, 0, half}},
      {"0-1 0-2 0-3", Measure::hub, {0.5, 0.5, 0.5, 0.5}},
      {"0-1 0-2 0-3", Measure::authority, {1.5 * third, third / 2, third / 2, third / 2}},
  };
  for (const Case& c : cases) {
    CAPTURE(c.arcs, name(c.measure));
    CHECK(largest_difference(spectral_of(arcs_from_text(c.arcs).build(), c.measure), c.expected) < 1e-9);
  }
}

TEST_CASE("degree follows the direction and counts a kept loop") {
  CentralityOptions options;
  options.balls.direction = Direction::out;
  options.spectral.keep_loops = true;
  options.measures = {Measure::degree};
  const auto columns = centrality(arcs_from_text("0>1 0>2 2>2").build(), options).table.columns;
  CHECK(columns.at(0).values == std::vector<double>{2, 0, 1});
}

TEST_CASE("the tolerance does not scale with the number of nodes") {
  std::vector<double> scores = spectral_of(arcs_from_text("0>1 1>2", 2000).build(), Measure::pagerank);
  scores.resize(3);
  CHECK(largest_difference(scores, {0.000499395, 0.000923881, 0.001284694}) < 1e-9);
}

TEST_CASE("the mass of a sink follows the preference") {
  SpectralOptions options;
  options.preference = {0, 7};
  CHECK(spectral_of(arcs_from_text("0>1").build(), Measure::pagerank, options) == std::vector<double>{0, 1});
}

TEST_CASE("a given number of iterations takes plain steps and no more") {
  const Graph graph = arcs_from_text("0>1 1>2 2>1 0>2 2>0").build();
  SpectralOptions options;
  options.iterations = 2;
  options.damping = 0.5;
  options.attenuation = 2;
  const std::pair<Measure, std::vector<double>> cases[] = {
      {Measure::pagerank, {13.0 / 48, 16.0 / 48, 19.0 / 48}},
      {Measure::katz, {11, 17, 17}},
      {Measure::eigenvector, {2 / std::sqrt(22), 3 / std::sqrt(22), 3 / std::sqrt(22)}},
      {Measure::hub, {13 / std::sqrt(305), 6 / std::sqrt(305), 10 / std::sqrt(305)}},
      {Measure::authority, {3 / std::sqrt(94), 7 / std::sqrt(94), 6 / std::sqrt(94)}},
  };
  for (const auto& c : cases) {
    CAPTURE(name(c.first));
    CHECK(largest_difference(spectral_of(graph, c.first, options), c.second) < 1e-14);
  }
}

TEST_CASE("the eigenvector of a grid, which is bipartite and has a narrow gap, is a product of sines") {
  constexpr int side = 40;
  const auto sine = [](int i) { return std::sin(std::numbers::pi * (i + 1) / (side + 1)); };
  std::vector<double> expected(side * side);
  for (int v = 0; v < side * side; ++v) expected[v] = sine(v / side) * sine(v % side) * 2 / (side + 1);
  CHECK(largest_difference(by_products(generate(Grid{side}), Measure::eigenvector), expected) < 1e-10);
}

TEST_CASE("a dense acyclic part, whose walks grow fast for a while, does not pass for the eigenvector") {
  ArcGraph graph = arcs_from_text("60>61 61>60", 62);
  for (Node v = 0; v < 60; ++v) {
    for (Node u = 0; u < v; ++u) graph.arcs.push_back({u, v});
  }
  std::vector<double> expected(62);
  expected[60] = expected[61] = std::sqrt(0.5);
  CHECK(largest_difference(by_products(graph.build(), Measure::eigenvector), expected) < 1e-9);
}

TEST_CASE("of equal cycles in a chain, the last holds the eigenvector") {
  for (const Node cycles : {2, 3, 6, 40}) {
    ArcGraph graph{2 * cycles, {}};
    for (Node v = 0; v < graph.nodes; ++v) {
      if (v + 1 < graph.nodes) graph.arcs.push_back({v, v + 1});
      if (v % 2 == 1) graph.arcs.push_back({v, v - 1});
    }
    std::vector<double> expected(graph.nodes);
    expected[graph.nodes - 1] = expected[graph.nodes - 2] = std::sqrt(0.5);
    CAPTURE(cycles);
    CHECK(largest_difference(by_products(graph.build(), Measure::eigenvector), expected) < 1e-9);
    CHECK(by_products(with_packed_lists(graph.build()), Measure::katz).at(0) == Approx(1 / 0.15).epsilon(1e-9));
  }
}

TEST_CASE("Katz's default attenuation on a grid follows from its known radius") {
  constexpr Node side = 60;
  const Graph grid = generate(Grid{.side = side});
  CentralityOptions options;
  options.measures = {Measure::katz};
  const std::vector<double> found = centrality(grid, options).table.columns.at(0).values;
  options.spectral.attenuation = 0.85 / (4 * std::cos(std::numbers::pi / (side + 1)));
  CHECK(largest_difference(found, centrality(grid, options).table.columns.at(0).values) < 1e-8);
}

TEST_CASE("a weighted triangle, whose first Ritz values are complex, needs only a few products") {
  const ArcGraph triangle{3, {{0, 1, 1}, {1, 2, 10}, {2, 0, 1000}}};
  for (const Measure measure : {Measure::eigenvector, Measure::katz}) {
    CAPTURE(name(measure));
    CHECK(largest_difference(by_products(triangle.build(), measure, with_weights()),
                             dense_scores(triangle, measure, with_weights())) < 1e-7);
  }
  RunRecord record;
  by_products(triangle.build(), Measure::eigenvector, with_weights(), {}, &record);
  CHECK_THAT(record.details.back(), mentions(", 10 iterations"));
}

TEST_CASE("long directed cycles converge", "[slow]") {
  ArcGraph chorded{50, {{0, 25, 1}}};
  for (Node v = 0; v < 50; ++v) chorded.arcs.push_back({v, (v + 1) % 50, 1});
  ArcGraph uneven{60, {}};
  for (Node v = 0; v < 60; ++v)
    uneven.arcs.push_back({v, (v + 1) % 60, 1 + static_cast<double>(v * v % 17) / 17});
  for (const ArcGraph& graph : {chorded, uneven}) {
    CAPTURE(graph.nodes);
    CHECK(largest_difference(by_products(graph.build(), Measure::eigenvector, with_weights()),
                             dense_scores(graph, Measure::eigenvector, with_weights())) < 1e-9);
  }
}

TEST_CASE("a cycle gets its eigenvalue, the geometric mean of its weights, or else an error", "[slow]") {
  for (const Node half : {2, 4, 20, 30}) {
    ArcGraph cycle{2 * half, {}};
    for (Node v = 0; v < cycle.nodes; ++v)
      cycle.arcs.push_back({v, (v + 1) % cycle.nodes, v < half ? 1.0 : 100.0});
    CAPTURE(half);
    // The last arc has weight 100, so it multiplies a score by 100 / 10.
    const std::vector<double> scores = spectral_of(cycle.build(), Measure::eigenvector, with_weights());
    CHECK(scores.front() / scores.back() == Approx(10).epsilon(1e-12));
    if (half <= 4) {
      CHECK(largest_difference(by_products(cycle.build(), Measure::eigenvector, with_weights()), scores) <
            1e-9);
    } else {
      CHECK_THROWS_WITH(by_products(cycle.build(), Measure::eigenvector, with_weights()),
                        mentions("cannot be certified"));
    }
  }
}

TEST_CASE("a path too long for iteration gets its sines", "[slow]") {
  constexpr Node nodes = 20'000;
  ArcGraph path{nodes, {}, false};
  std::vector<double> expected;
  for (Node v = 0; v < nodes; ++v) {
    if (v > 0) path.add_edge(v - 1, v);
    expected.push_back(std::sin(std::numbers::pi * static_cast<double>(v + 1) / (nodes + 1)) *
                       std::sqrt(2.0 / (nodes + 1)));
  }
  CHECK(largest_difference(spectral_of(path.build(), Measure::eigenvector), expected) < 1e-12);
}

TEST_CASE("a tie gets a notice, a near tie the right part, and one too near to tell an error") {
  const auto two_parts = [](Node longer_by, Node tail) {
    ArcGraph graph{0, {}, false};
    for (const Node length : {tail, tail + longer_by}) {
      const Node first = std::exchange(graph.nodes, graph.nodes + 10 + length);
      for (Node v = first + 1; v < graph.nodes; ++v) {
        for (Node u = v < first + 10 ? first : v - 1; u < v; ++u) graph.add_edge(u, v);
      }
    }
    return graph.build();
  };
  std::string said;
  Context context;
  context.on_notice = [&](std::string_view notice) { said += notice; };
  for (const Measure measure : {Measure::eigenvector, Measure::hub}) {
    for (const Node tail : {4, 7, 10}) CHECK(spectral_of(two_parts(1, tail), measure, {}, context)[0] < 1e-10);
    CHECK_THROWS_WITH(spectral_of(two_parts(1, 13), measure), mentions("cannot be certified"));
  }
  CHECK(said.empty());
  for (const spectral::Methods methods : {spectral::Methods::all, spectral::Methods::products}) {
    const std::vector<double> scores =
        spectral_of(two_parts(0, 4), Measure::eigenvector, {}, context, nullptr, methods);
    CHECK(scores[0] == Approx(scores[14]).epsilon(1e-9));
    CHECK_THAT(std::exchange(said, {}), mentions("is repeated"));
    spectral_of(two_parts(5, 15), Measure::hub, {}, context, nullptr, methods);
    CHECK_THAT(std::exchange(said, {}), mentions("too near"));
  }
  const ArcGraph chain{6, {{0, 1}, {1, 0}, {2, 3}, {3, 2}, {4, 5}, {5, 4}, {4, 0}}};
  const std::vector<double> scores = spectral_of(chain.build(), Measure::eigenvector, {}, context);
  CHECK(scores == std::vector<double>{scores[0], scores[1], 0, 0, 0, 0});
  CHECK_THAT(said, mentions("is repeated"));
}

TEST_CASE("a cycle whose scores leave the range of elimination is refused", "[slow]") {
  for (const auto& [half, heavy] : {std::pair<Node, double>{5000, 100}, {2000, 1e6}}) {
    ArcGraph cycle{2 * half, {}};
    for (Node v = 0; v < cycle.nodes; ++v)
      cycle.arcs.push_back({v, (v + 1) % cycle.nodes, v < half ? 1 : heavy});
    CHECK_THROWS_WITH(spectral_of(cycle.build(), Measure::katz, with_weights()), mentions("powers of ten"));
  }
}

TEST_CASE("products find the hubs of a bipartite graph, and of one that nearly is") {
  for (const double closing : {0.005, 0.0}) {
    ArcGraph graph{5, {}, false};
    graph.add_edge(0, 1, 175);
    graph.add_edge(1, 2, 0.07);
    graph.add_edge(2, 0, closing);
    graph.add_edge(2, 3, 0.3);
    graph.add_edge(3, 4, 0.08);
    std::string said;
    Context context;
    context.on_notice = [&](std::string_view notice) { said += notice; };
    const std::vector<double> exact = spectral_of(graph.build(), Measure::hub, with_weights());
    CAPTURE(closing);
    CHECK(largest_difference(by_products(graph.build(), Measure::hub, with_weights(), context), exact) < 1e-7);
    CHECK(said.empty() == (closing > 0));
  }
}

TEST_CASE("the scale of the weights does not matter") {
  const ArcGraph plain = uniform_arcs(30, 120, 1);
  for (const double factor : {1e-250, 1e250}) {
    ArcGraph scaled = plain;
    for (WeightedArc& arc : scaled.arcs) arc.weight *= factor;
    for (const Measure measure : {Measure::pagerank, Measure::eigenvector, Measure::katz, Measure::hub}) {
      CAPTURE(factor, name(measure));
      CHECK(largest_difference(spectral_of(scaled.build(), measure, with_weights()),
                               spectral_of(plain.build(), measure, with_weights())) < 1e-8);
    }
  }
}

TEST_CASE("a graph without nodes has empty columns") {
  for (const Measure measure : {Measure::degree, Measure::pagerank, Measure::eigenvector, Measure::hub}) {
    CHECK(spectral_of(ArcGraph().build(), measure).empty());
  }
}

}  // namespace hyperball::test
