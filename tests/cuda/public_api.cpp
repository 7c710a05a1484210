// The public API on a GPU against the same call on the CPU.
#include "hyperball/distances.hpp"
#include "hyperball/files.hpp"
#include "hyperball/generate.hpp"
#include "tests/cuda/gpu.hpp"
#include "tests/support/arc_lists.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/data.hpp"
#include "tests/support/thread_cluster.hpp"

namespace hyperball::test {
namespace {

void expect_same_table(const Graph& graph, const CentralityOptions& options) {
  const CentralityResult found = centrality(graph, options, on(Device::cuda));
  const CentralityResult expected = centrality(graph, options, on(Device::cpu));
  CHECK_THAT(found.record.device, mentions("cuda:"));
  CHECK(found.record.rounds == expected.record.rounds);
  CHECK(table_difference(found.table, expected.table) == no_difference);
}

CentralityOptions distance_measures(CounterType counter, std::uint32_t registers) {
  CentralityOptions options;
  options.measures = {Measure::harmonic, Measure::closeness, Measure::reach, Measure::eccentricity,
                      Measure::discounted};
  options.balls.counter = counter;
  options.balls.registers = registers;
  return options;
}

}  // namespace

TEST_CASE("centrality on a GPU is that on the CPU") {
  if (!have_gpu()) return;
  const Graph graph = trial_graph(300, 8);
  CentralityOptions options = distance_measures(CounterType::deck, 64);
  options.balls.runs = 3;
  expect_same_table(graph, options);
  options.balls.direction = Direction::out;
  options.balls.runs = 1;
  options.top = 5;
  options.refine = true;
  expect_same_table(graph, options);

  for (const CounterType counter : {CounterType::hll, CounterType::exact}) {
    options = distance_measures(counter, counter == CounterType::hll ? 32 : 0);
    expect_same_table(graph, options);
    for (Node node = 0; node < graph.nodes(); ++node) options.balls.node_weights.push_back(node % 7 * node);
    expect_same_table(graph, options);
    options.nodes = {0, 5, 10, 28, 299};
    expect_same_table(graph, options);
  }
}

TEST_CASE("sources and heavy nodes on a GPU are as on the CPU") {
  if (!have_gpu()) return;
  const Graph graph = trial_graph(300, 1);
  CentralityOptions options;
  options.balls.registers = 32;
  options.sources.emplace(graph.nodes());
  for (Node node = 0; node < graph.nodes(); node += 2)
    (*options.sources)[node] = node == 10 ? 1e4 : 1 + 0.1 * (node % 7);
  for (const CounterType counter : {CounterType::automatic, CounterType::strata}) {
    options.balls.counter = counter;
    expect_same_table(graph, options);
  }
}

TEST_CASE("merged twins and staggered sources on a GPU are as on the CPU", "[slow]") {
  if (!have_gpu()) return;
  const Graph graph = twin_arcs(430, 0, 2).build();
  for (const CounterType counter : {CounterType::strata, CounterType::exact}) {
    CentralityOptions options = distance_measures(counter, counter == CounterType::exact ? 0 : 32);
    options.balls.runs = counter == CounterType::exact ? 1 : 2;
    options.balls.max_distance = 12;
    const Survey expected = survey(graph, options, 0.9, on(Device::cpu));
    REQUIRE(expected.centrality.record.twins > 0);
    const Survey found = survey(graph, options, 0.9, on(Device::cuda));
    CHECK(table_difference(found.centrality.table, expected.centrality.table) == no_difference);
    CHECK(table_difference(found.distances.table(), expected.distances.table()) == no_difference);
  }
  CentralityOptions options = distance_measures(CounterType::exact, 0);
  options.nodes = {0, 1, 5, 10, 20, 30, 296, 297, 298, 299};
  expect_same_table(trial_graph(300, 8), options);
}

TEST_CASE("the distance distribution on a GPU is that on the CPU") {
  if (!have_gpu()) return;
  const Graph graph = generate(Grid{9});
  for (const CounterType counter : {CounterType::deck, CounterType::exact}) {
    DistancesOptions options;
    options.balls.counter = counter;
    options.balls.registers = counter == CounterType::deck ? 32 : 0;
    const DistancesResult found = distances(graph, options, on(Device::cuda));
    CHECK_THAT(found.record.device, mentions("cuda:"));
    CHECK(table_difference(found.table(), distances(graph, options, on(Device::cpu)).table()) == no_difference);
  }
}

TEST_CASE("spectral measures on a GPU are those on the CPU") {
  if (!have_gpu()) return;
  CentralityOptions options;
  options.measures = {Measure::pagerank, Measure::authority, Measure::katz, Measure::eigenvector,
                      Measure::linerank};
  expect_same_table(trial_graph(200, 9), options);
  // Two cycles of which the first feeds the second, with loops.
  const std::vector<Node> sources{0, 1, 2, 2, 3, 4, 4, 1, 5};
  const std::vector<Node> targets{1, 2, 0, 3, 4, 3, 5, 1, 5};
  const std::vector<double> weights{2, 3, 1, 1, 0.5, 1, 2, 0.25, 0.5};
  options.spectral.weighted = options.spectral.keep_loops = true;
  options.spectral.preference = {1, 0, 2, 0, 0, 1};
  expect_same_table(Graph::from_arcs(6, sources, targets, true, weights), options);
}

TEST_CASE("a job on a GPU that is stopped again and again resumes to the same numbers") {
  if (!have_gpu()) return;
  const TempFolder folder;
  const Graph graph = generate(Barbell{.clique = 4, .path = 40});
  CentralityOptions options = distance_measures(CounterType::deck, 32);
  const Table expected = centrality(graph, options, on(Device::cpu)).table;
  options.balls.checkpoint = folder.path("state");
  Context context = on(Device::cuda);
  unsigned stops = 0;
  std::uint64_t reached = 0;
  bool stop = false;
  context.on_progress = [&](const Progress& progress) {
    stop = progress.phase == "growing balls" && progress.round > std::exchange(reached, progress.round);
  };
  context.should_stop = [&] { return std::exchange(stop, false); };
  for (std::optional<Table> found; !found;) {
    try {
      found = centrality(graph, options, context).table;
      CHECK(table_difference(*found, expected) == no_difference);
    } catch (const Interrupted&) {
      REQUIRE(++stops < 10);
    }
  }
  CHECK(stops >= 3);
}

TEST_CASE("the ranks of a cluster agree on GPUs with one process on the CPU") {
  if (!have_gpu()) return;
  const Graph graph = trial_graph(300, 12);
  const CentralityOptions options = distance_measures(CounterType::deck, 32);
  std::vector<CentralityResult> results(3);
  run_on_ranks(results.size(), [&](const std::shared_ptr<Cluster>& cluster) {
    Context context = on(Device::cuda);
    context.cluster = cluster;
    results[cluster->rank()] = centrality(graph, options, context);
  });
  CHECK_THAT(results[0].record.device, mentions("cuda:"));
  CHECK(table_difference(results[0].table, centrality(graph, options, on(Device::cpu)).table) == no_difference);
}

static void check_file_on_gpu(const std::string& file) {
  CentralityOptions options = distance_measures(CounterType::strata, 512);
  options.measures.push_back(Measure::pagerank);
  const CentralityResult found =
      centrality(load_graph({file}, {}, on(Device::cuda)), options, on(Device::cuda));
  const Table expected = centrality(load_graph({file}, {}, on(Device::cpu)), options, on(Device::cpu)).table;
  CHECK(table_difference(found.table, expected) == no_difference);
  CHECK((found.table["harmonic"] == expected["harmonic"]));
}

TEST_CASE("a social graph on a GPU is as on the CPU, from the file to the table", "[slow]") {
  if (!have_gpu()) return;
  const TempFolder folder;
  generate_file(Kronecker{.scale = 11}, folder.path("votes.txt"));
  check_file_on_gpu(folder.path("votes.txt"));
}

TEST_CASE("wiki-Vote on a GPU is as on the CPU, from the file to the table", "[slow]") {
  if (have_gpu() && have_data()) check_file_on_gpu(data_path("wiki-Vote.txt"));
}

}  // namespace hyperball::test
