// Searches by length and for betweenness, shared among ranks or resumed, against one plain process.
#include <filesystem>

#include "hyperball/generate.hpp"
#include "tests/analysis/same_numbers.hpp"
#include "tests/support/arc_lists.hpp"

namespace hyperball::test {
namespace {

/// A mesh with gaps and one-way streets, which is worth a hierarchy.
Graph street_mesh(Node side) {
  ArcGraph arcs{side * side, {}};
  for (Node v = 0; v < arcs.nodes; ++v) {
    for (const Node w : {(v + 1) % side == 0 ? arcs.nodes : v + 1, v + side}) {
      const double length = 0.1 * to_double(1 + (v * 7 + w) % 9);
      if (w < arcs.nodes && (v + w) % 7 != 0) arcs.arcs.push_back({v, w, length});
      if (w < arcs.nodes && (v + w) % 5 != 0) arcs.arcs.push_back({w, v, length});
    }
  }
  return arcs.build();
}

std::vector<CentralityOptions> search_jobs(Node nodes) {
  std::vector<CentralityOptions> jobs(8);
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    jobs[i].measures =
        i < 4 ? std::vector{Measure::harmonic, Measure::closeness} : std::vector{Measure::betweenness};
    jobs[i].balls.lengths = i < 6;
  }
  jobs[1].radii = {1.5, 4};
  jobs[2].balls.counter = CounterType::strata;
  jobs[2].balls.registers = 64;
  jobs[2].balls.runs = 2;
  jobs[3].sources.emplace(nodes);
  for (Node node = 0; node < nodes; node += 3) (*jobs[3].sources)[node] = 1 + node % 4;
  jobs[5].measures = {Measure::edge_betweenness};
  jobs[5].betweenness.samples = 200;
  jobs[6].radii = {3, 9};
  jobs[7].balls.error = 0.1;
  jobs[7].top = 5;
  return jobs;
}

TEST_CASE("ranks that share searches get the numbers of one process", "[slow]") {
  for (const Graph& graph : {street_mesh(30), uniform_arcs(500, 4000, 3, false).build()}) {
    for (const CentralityOptions& options : search_jobs(graph.nodes())) check_ranks(graph, options);
  }
}

TEST_CASE("searches that are stopped again and again resume to the same numbers", "[slow]") {
  const Graph graph = street_mesh(24);
  for (const CentralityOptions& options : search_jobs(graph.nodes())) {
    for (const std::size_t ranks : {1, 2}) check_stops(graph, options, ranks);
  }
}

TEST_CASE("finished searches are taken from a checkpoint, and those of another job are not") {
  const Graph graph = street_mesh(9);
  for (CentralityOptions options : search_jobs(graph.nodes())) {
    const TempFolder folder;
    const Numbers expected = numbers_of(graph, options, {});
    const Numbers of_other = numbers_of(uniform_arcs(graph.nodes(), 300, 1).build(), options, {});
    options.balls.checkpoint = folder.path("state");
    options.balls.checkpoint_seconds = 0;
    numbers_of(graph, options, {});
    Context context;
    std::string notices;
    context.on_notice = [&](std::string_view line) { notices += line; };
    CHECK((numbers_of(graph, options, context) == expected));
    CHECK_THAT(std::exchange(notices, {}), mentions("resuming searches"));
    CHECK((numbers_of(uniform_arcs(graph.nodes(), 300, 1).build(), options, context) == of_other));
    CHECK_THAT(notices, mentions("these start anew") && !mentions("resuming"));
  }
}

TEST_CASE("ranks that differ in their lengths are stopped") {
  ArcGraph arcs = uniform_arcs(50, 200, 1);
  const Graph first = arcs.build();
  for (WeightedArc& arc : arcs.arcs) arc.weight *= 2;
  const Graph second = arcs.build();
  const auto job = [&](const std::shared_ptr<Cluster>& cluster) {
    Context context;
    context.cluster = cluster;
    centrality(cluster->rank() == 0 ? first : second, search_jobs(50)[4], context);
  };
  CHECK_THROWS_WITH(run_on_ranks(2, job), mentions("the ranks differ"));
}

}  // namespace
}  // namespace hyperball::test
