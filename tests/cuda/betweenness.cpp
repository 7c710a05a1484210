// Betweenness on a GPU against the CPU's, byte for byte.
#include "hyperball/centrality.hpp"
#include "hyperball/generate.hpp"
#include "tests/cuda/gpu.hpp"
#include "tests/support/arc_lists.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {

static void expect_same_betweenness(const Graph& graph, const CentralityOptions& options) {
  const CentralityResult found = centrality(graph, options, on(Device::cuda));
  const Table expected = centrality(graph, options, on(Device::cpu)).table;
  CHECK_THAT(found.record.device, mentions("cuda:"));
  CHECK(std::ranges::max(expected.columns.back().values) > 0);
  for (const Column& column : expected.columns) CHECK((found.table[column.name] == column.values));
}

TEST_CASE("every kind of search for betweenness gives the CPU's sums") {
  if (!have_gpu()) return;
  for (unsigned kind = 0; kind < (slowed ? 3U : 12U); ++kind) {
    const Graph graph =
        kind % 4 == 3 ? uniform_arcs(37, 90, kind, false).build() : trial_graph(20 + 4 * kind, kind);
    const PathTrial trial{.of_arcs = kind % 2 == 1,
                          .credit = static_cast<Credit>(kind % 3),
                          .weighted = kind / 2 % 2 == 0,
                          .trips = kind % 5 < 2,
                          .overflows = kind % 8 == 0,
                          .radii = kind % 4 == 2 ? std::vector<double>{1, 3, 2} : std::vector{HUGE_VAL},
                          .sources = kind % 8 == 0 ? 50 : 1 + 6 * kind,
                          .slots = 1 + kind / 6};
    CAPTURE(kind, trial.name());
    CHECK(compare_paths(graph.data().in, graph.data().out, trial, first_gpu().index) == no_difference);
  }
}

TEST_CASE("betweenness on a GPU has the CPU's bytes: exact, sampled and for pairs", "[slow]") {
  if (!have_gpu()) return;
  for (const bool directed : {false, true}) {
    const Graph graph = twin_arcs(25, 0, 4, directed).build();
    std::vector<CentralityOptions> jobs(4);
    jobs[1].betweenness.samples = jobs[2].betweenness.samples = 10;
    jobs[2].betweenness.uniform = true;
    jobs[3].sources.emplace();
    jobs[3].targets.emplace();
    for (Node node = 0; node < graph.nodes(); ++node) {
      jobs[3].sources->push_back(node % 3 * 0.3);
      jobs[3].targets->push_back(node % 5);
    }
    for (std::size_t i = 0; i < jobs.size(); ++i) {
      jobs[i].measures = {(i % 2 == 0) == directed ? Measure::betweenness : Measure::edge_betweenness};
      expect_same_betweenness(graph, jobs[i]);
    }
  }
}

TEST_CASE("counts of paths beyond 2^53 are rounded alike on a GPU", "[slow]") {
  if (!have_gpu()) return;
  // Layers of five nodes, with most of the arcs between them, and numbers that run against the layers.
  ArcGraph arcs{250, {}};
  for (Node u = 5; u < arcs.nodes; ++u) {
    for (Node k = 0; k < 5; ++k) {
      if (draw(u, k) % 4 != 0) arcs.arcs.push_back({u, u / 5 * 5 - 5 + k});
    }
  }
  CentralityOptions options;
  options.measures = {Measure::betweenness};
  options.betweenness.samples = 12;
  expect_same_betweenness(arcs.build(), options);
}

}  // namespace hyperball::test
