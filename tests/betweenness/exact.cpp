// Exact betweenness against its definition and closed forms, in every way that it can run.
#include <algorithm>
#include <string>

#include "host/base/phase.hpp"
#include "host/graph/graph_data.hpp"
#include "hyperball/error.hpp"
#include "hyperball/generate.hpp"
#include "kernels/cpu/brandes/brandes.hpp"
#include "kernels/cpu/simd.hpp"
#include "tests/betweenness/naive.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

/// Each node has an arc to every node of the next layer.
ArcGraph layers(Node count, Node width) {
  ArcGraph graph{count * width, {}};
  for (Node u = 0; u + width < graph.nodes; ++u) {
    for (Node k = 0; k < width; ++k) graph.arcs.push_back({u, (u / width + 1) * width + k});
  }
  return graph;
}

}  // namespace

TEST_CASE("exact scores equal the definition, in full lanes and in wide ones") {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    const auto nodes = static_cast<Node>(1 + seed * 3);
    const ArcGraph arcs = uniform_arcs(nodes, nodes * (1 + seed % 4), seed, seed % 3 != 0);
    const Graph graph = arcs.build();
    const std::vector<double> expected = naive_betweenness(arcs);
    CAPTURE(seed);
    const std::vector<Column> columns = betweenness_of(graph);
    CHECK(columns.size() == 1);
    CHECK(largest_difference(columns[0].values, expected) < 1e-11);

    Context poor;
    poor.memory = graph.data().bytes() + 200 * std::uint64_t{nodes};
    std::string notice;
    poor.on_notice = [&](std::string_view line) { notice = line; };
    CHECK(largest_difference(betweenness_of(graph, {}, poor)[0].values, expected) < 1e-11);
    if (nodes > 2) CHECK_THAT(notice, mentions("two sources at a time"));
  }
}

TEST_CASE("pairs beyond the greatest distance do not count") {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const ArcGraph arcs = uniform_arcs(45, 70, seed, seed % 2 == 0);
    CentralityOptions options;
    options.betweenness.max_distance = seed / 2;
    const std::vector<double> expected = naive_betweenness(arcs, to_double(seed / 2));
    const Graph graph = arcs.build();
    Context poor;
    poor.memory = graph.data().bytes() + 9000;
    CAPTURE(seed);
    for (const Context& context : {Context(), poor})
      CHECK(largest_difference(betweenness_of(graph, options, context)[0].values, expected) < 1e-11);
  }
}

TEST_CASE("normalised scores are shares of the pairs") {
  CentralityOptions options;
  options.normalize = true;
  CHECK(betweenness_of(arcs_from_text("0-1 1-2").build(), options)[0].values == std::vector<double>{0, 1, 0});
  CHECK(betweenness_of(arcs_from_text("0>1 1>2").build(), options)[0].values == std::vector<double>{0, 0.5, 0});
  CHECK(betweenness_of(arcs_from_text("0>1").build(), options)[0].values == std::vector<double>{0, 0});
}

TEST_CASE("path counts past 64 bits: the 50 x 50 grid", "[slow]") {
  CHECK(std::ranges::max(betweenness_of(generate(Grid{50}))[0].values) == Approx(90107.6986).epsilon(1e-9));
}

TEST_CASE("path counts past the range of a double", "[slow]") {
  // The lanes hold 10^329. They do not hold 3^1299, and the longest searches fall back on wide counts.
  for (const auto& [count, width] : {std::pair<Node, Node>{330, 10}, {1300, 3}}) {
    std::vector<double> expected;
    for (Node layer = 0; layer < count; ++layer)
      expected.insert(expected.end(), width, static_cast<double>(width * layer * (count - 1 - layer)));
    CentralityOptions options;
    for (const bool lengths : {false, true}) {
      options.balls.lengths = lengths;
      CHECK(largest_difference(betweenness_of(layers(count, width).build(), options)[0].values, expected) <
            1e-6);
    }
  }
}

TEST_CASE("a single path keeps its scores beside 2^2000 others of the same length", "[slow]") {
  constexpr Node length = 2000;
  ArcGraph graph = layers(length, 2);
  const Node path = graph.nodes;
  const Node start = path + length;
  const Node end = start + 1;
  graph.nodes = end + 1;
  for (Node v = path; v + 1 < start; ++v) graph.arcs.push_back({v, v + 1});
  graph.arcs.insert(
      graph.arcs.end(),
      {{start, 0}, {start, 1}, {start, path}, {path - 2, end}, {path - 1, end}, {start - 1, end}});
  const std::vector<double> scores = betweenness_of(graph.build())[0].values;
  // All pairs around a node of the path go through it, but for its share of start to end, which is nil.
  std::vector<double> expected(length);
  for (Node i = 0; i < length; ++i) expected[i] = static_cast<double>((i + 1) * (length - i) - 1);
  CHECK(largest_difference({&scores[path], &scores[start]}, expected) < 1e-6);
}

TEST_CASE("a contraction hierarchy gives the scores that levels give") {
  // A grid with holes, whose paths tie everywhere. Sums of 0.1 tie only up to rounding.
  constexpr Node side = 22;
  ArcGraph arcs{side * side, {}};
  for (Node v = 0; v < arcs.nodes; ++v) {
    for (const Node w : {(v + 1) % side == 0 ? arcs.nodes : v + 1, v + side}) {
      if (w < arcs.nodes && (v + w) % 7 != 0) arcs.arcs.push_back({v, w, 0.1});
      if (w < arcs.nodes && (v + w) % 5 != 0) arcs.arcs.push_back({w, v, 0.1});
    }
  }
  const Graph graph = arcs.build();
  for (const Measure measure : {Measure::betweenness, Measure::edge_betweenness}) {
    CentralityOptions options = options_for(measure);
    options.radii = {30, HUGE_VAL};
    const std::vector<Column> expected = betweenness_of(graph, options);
    options.radii[0] = 3;
    options.balls.lengths = true;
    Context context;
    context.phases = std::make_shared<PhaseLog>();
    const std::vector<Column> found = betweenness_of(graph, options, context);
    CHECK(std::ranges::count(context.phases->entries(), "contraction", &PhaseLog::Entry::first) == 1);
    for (const int i : {0, 1}) CHECK(largest_difference(found[i].values, expected[i].values) < 1e-9);
  }
}

TEST_CASE("the same bytes for any threads, instruction set and packing") {
  for (std::uint64_t kind = 0; kind < 8; ++kind) {
    const Graph graph = foldable_arcs(60, kind, kind % 2 == 0).build();
    CentralityOptions options =
        options_for((kind & 2U) != 0 ? Measure::betweenness : Measure::edge_betweenness);
    options.balls.lengths = kind >= 4;
    options.betweenness.samples = 41;
    const std::vector<Column> expected = betweenness_of(graph, options);
    CHECK(std::ranges::max(expected[1].values) > 0);
    Context context;
    for (const Simd simd : supported_simd()) {
      context.simd = simd;
      for (const unsigned threads : {1, 3}) {
        context.threads = threads;
        const std::vector<Column> found =
            betweenness_of(threads == 1 ? graph : with_packed_lists(graph), options, context);
        CAPTURE(kind, name(simd), threads);
        CHECK((found[0].values == expected[0].values && found[1].values == expected[1].values));
      }
    }
  }
}

TEST_CASE("the same bytes however soon the trail runs out") {
  const Graph graph = uniform_arcs(300, 1500, 8, false).build();
  std::vector<Source> sources(batch_lanes);
  for (Node lane = 0; lane < batch_lanes; ++lane)
    sources[lane] = {lane * 17, lane < 14 ? lane / 4 : 50, 1.0 / 16};
  const std::vector<double> radii{2, 3};
  cpu::BrandesTask task;
  task.successors = graph.data().out;
  task.usual_weight = 1.0 / 512;
  task.radii = radii;
  const auto sums = [&](std::uint64_t trail_steps) {
    cpu::BrandesSpace space(task, batch_lanes, trail_steps);
    std::array totals{DependencySums(task.items(), false), DependencySums(task.items(), false)};
    for (int again = 0; again < 2; ++again)
      cpu::add_dependencies(task, sources, resolve_simd(Simd::automatic), space, totals, [] {});
    std::vector<double> values(2 * task.items());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = totals[i % 2].sum(i / 2);
    return values;
  };
  for (const bool of_arcs : {false, true}) {
    task.of_arcs = of_arcs;
    const std::vector<double> expected = sums(100'000);
    for (const std::uint64_t trail_steps : {0, 1, 100, 2000})
      CHECK(largest_difference(sums(trail_steps), expected) == 0);
  }
}

TEST_CASE("betweenness is refused over the budget") {
  const Graph graph = uniform_arcs(100, 300, 9).build();
  Context poor;
  poor.memory = graph.data().bytes() + 1000;
  CHECK_THROWS_WITH(betweenness_of(graph, {}, poor), mentions("betweenness needs"));
}

TEST_CASE("weights change no score, and the notice of that is left to the settings") {
  const Graph graph = uniform_arcs(30, 90, 4).build();
  CentralityOptions options;
  options.spectral.weighted = true;
  Context context;
  context.on_notice = [](std::string_view line) { FAIL_CHECK(line); };
  CHECK(betweenness_of(graph, options, context).at(0).values == betweenness_of(graph).at(0).values);
}

TEST_CASE("a run of many hours says so at its start, and can be interrupted", "[slow]") {
  Context context;
  context.threads = 1;
  std::string notice;
  double done = 0;
  context.on_notice = [&](std::string_view line) { notice = line; };
  context.on_progress = [&](const Progress& progress) { done = progress.done.value_or(0); };
  context.should_stop = [&] { return !notice.empty() || done > 0.01; };
  CHECK_THROWS_AS(betweenness_of(generate(Kronecker{20, 4, 0}), {}, context), Interrupted);
  CHECK_THAT(notice, mentions("`samples`"));
}

}  // namespace hyperball::test
