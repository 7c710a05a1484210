// What large graphs need: components, and stopping, resuming and clusters against a plain run.
#include "hyperball/generate.hpp"
#include "hyperball/structure.hpp"
#include "tests/analysis/same_numbers.hpp"
#include "tests/support/arc_lists.hpp"

namespace hyperball::test {
namespace {

std::vector<CentralityOptions> varied_jobs(const Graph& graph) {
  CentralityOptions base;
  base.measures = {Measure::harmonic, Measure::lin, Measure::eccentricity};
  base.balls.registers = 32;
  std::vector<CentralityOptions> jobs(7, base);
  jobs[0].balls.counter = CounterType::deck;
  jobs[1].balls.counter = CounterType::deck;
  jobs[1].balls.error = 0.05;
  jobs[1].balls.spill = true;
  jobs[1].balls.direction = Direction::out;
  jobs[2].balls.counter = CounterType::hll;
  jobs[2].balls.runs = 2;
  jobs[2].top = 5;
  jobs[2].refine = true;
  for (Node node = 0; node < graph.nodes(); ++node)
    jobs[2].balls.node_weights.push_back(node % 3 * std::uint64_t{node});
  jobs[3].balls.counter = CounterType::exact;
  jobs[4].balls = jobs[2].balls;
  jobs[4].balls.counter = CounterType::exact;
  jobs[5].balls.counter = CounterType::strata;
  jobs[5].balls.runs = 2;
  jobs[6].balls.counter = CounterType::strata;
  jobs[6].balls.registers = 256;
  jobs[6].balls.spill = true;
  jobs[6].balls.max_distance = 4;
  return jobs;
}

TEST_CASE("a job that is stopped again and again resumes to the same numbers") {
  // More senders than one batch of exact holds.
  const Graph graph = generate(Kronecker{12, 5, 2});
  for (const CentralityOptions& options : varied_jobs(graph)) check_stops(graph, options);
}

TEST_CASE("merged twins and exact small balls give the same numbers with stops, ranks and spilling", "[slow]") {
  ArcGraph arcs = twin_arcs(1500, 1100, 1);
  // Now `auto` estimates.
  arcs.nodes = 100'001;
  const Graph graph = arcs.build();
  std::vector<CentralityOptions> jobs(4, varied_jobs(graph)[5]);
  jobs[0].balls.counter = CounterType::exact;
  jobs[1].balls.counter = CounterType::hll;
  jobs[2].balls.counter = jobs[3].balls.counter = CounterType::automatic;
  jobs[3].balls.runs = 1;
  jobs[3].top = 3000;
  jobs[3].refine = true;
  for (CentralityOptions& options : jobs) {
    const RunRecord record = centrality(graph, options).record;
    CHECK(record.twins > 1100);
    CHECK((record.small_balls > 0) == (options.balls.counter == CounterType::automatic));
    check_stops(graph, options);
    check_ranks(graph, options);
    const auto expected = numbers_of(graph, options, {});
    options.balls.spill = true;
    CHECK((numbers_of(with_packed_lists(graph), options, {}) == expected));
  }
}

TEST_CASE("the largest strong component of a barbell is its first clique") {
  const Graph barbell = generate(Barbell{5, 2});
  const Graph clique = restrict_to(barbell, Component::largest_strong);
  CHECK((clique.nodes() == 5 && clique.arcs() == 20 && clique.label(4) == "4"));
  CHECK(restrict_to(barbell, Component::largest_weak).nodes() == 12);
}

TEST_CASE("any number of ranks gives the numbers of one process") {
  for (const Graph& graph : {generate(Kronecker{slowed ? 9 : 12, 5, 2}), generate(Grid{9})}) {
    for (const CentralityOptions& options : varied_jobs(graph)) check_ranks(graph, options);
  }
}

TEST_CASE("a cluster saves when one rank is stopped, and resumes even if a rank had not renamed its file") {
  const Graph graph = generate(Grid{20});
  CentralityOptions options = varied_jobs(graph).front();
  const auto expected = numbers_of(graph, options, {});
  const TempFolder folder;
  options.balls.checkpoint = folder.path();
  std::vector<std::vector<double>> found;
  const auto run = [&](int rounds) {
    run_on_ranks(3, [&](const std::shared_ptr<Cluster>& cluster) {
      Context context;
      context.threads = 1;
      context.cluster = cluster;
      int calls = 0;
      context.should_stop = [&] { return cluster->rank() == 1 && ++calls == rounds; };
      auto own = numbers_of(graph, options, context);
      if (cluster->rank() == 0) found = std::move(own);
    });
  };
  CHECK_THROWS_AS(run(4), Interrupted);
  const std::string older = read_file(folder.path("state-2"));
  CHECK_THROWS_AS(run(3), Interrupted);
  folder.write("state-2.new", read_file(folder.path("state-2")));
  folder.write("state-2", older);
  run(0);
  CHECK((found == expected));
}

}  // namespace
}  // namespace hyperball::test
