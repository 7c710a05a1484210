// Betweenness on emulated machines: several GPUs, little memory, faults, and what crosses the bus.
#include <filesystem>

#include "kernels/cuda/brandes/brandes.hpp"
#include "tests/emulator/on_machine.hpp"
#include "tests/support/arc_lists.hpp"
#include "tests/support/data.hpp"

namespace hyperball::test {

static CentralityOptions exact_betweenness() {
  CentralityOptions options;
  options.measures = {Measure::betweenness};
  return options;
}

/// So many directed cycles of four nodes, which no fold makes smaller.
static Graph short_cycles(Node count) {
  ArcGraph arcs{4 * count, {}};
  for (Node node = 0; node < arcs.nodes; ++node) arcs.arcs.push_back({node, node / 4 * 4 + (node + 1) % 4});
  return arcs.build();
}

TEST_CASE("GPUs share the batches of betweenness, and auto opens none for a small job", "[slow]") {
  const OnMachine in_use({.gpus = 3});
  const Graph graph = short_cycles(200);
  CHECK(centrality(graph, exact_betweenness(), on(Device::automatic)).record.device == "cpu");
  CHECK(emulator::calls() == 0);
  const CentralityResult found = centrality(graph, exact_betweenness(), on(Device::cuda));
  CHECK(found.record.device == "cuda:0,1");
  CHECK(found.table["betweenness"] == std::vector<double>(graph.nodes(), 3));
  CHECK((emulator::usage(1).launches > 0 && emulator::usage(2).allocations == 0));
}

TEST_CASE("betweenness keeps to a GPU's memory, and says what it needs") {
  const Graph graph = short_cycles(25);
  const std::vector<double> radii{HUGE_VAL};
  const DependencyTask task{.successors = graph.data().out, .weights = {}, .trips = {}, .radii = radii};
  const cuda::BrandesSizes sizes(task, graph.data().in);
  std::uint64_t peak = 0;
  for (const std::uint64_t slots : {1, 3}) {
    const OnMachine in_use({.memory_bytes = sizes.least_bytes() + slots * sizes.slot_bytes() - 1});
    CHECK(centrality(graph, exact_betweenness(), on(Device::cuda)).table["betweenness"] ==
          std::vector<double>(100, 3));
    const std::uint64_t before = std::exchange(peak, emulator::usage().peak_bytes);
    if (slots > 1) CHECK(to_double(peak - before) == Approx(2 * to_double(sizes.slot_bytes())).epsilon(0.02));
  }
  const OnMachine in_use({.memory_bytes = sizes.least_bytes() - 1});
  CHECK_THROWS_WITH(centrality(graph, exact_betweenness(), on(Device::cuda)), mentions("betweenness needs"));
}

TEST_CASE("one wait serves many levels of betweenness") {
  ArcGraph path{400, {}};
  for (Node node = 1; node < path.nodes; ++node) path.arcs.push_back({node - 1, node});
  const Graph graph = path.build();
  const OnMachine in_use;
  REQUIRE(compare_paths(graph.data().in, graph.data().out, {.sources = 8}, 0, {.blocks = 1}) == no_difference);
  CHECK(emulator::usage().launches > 600);
  CHECK(emulator::usage().waits < 30);
}

TEST_CASE("wrong betweenness from a GPU is an error, and none of it is saved") {
  const TempFolder folder;
  CentralityOptions options = exact_betweenness();
  options.balls.checkpoint = folder.path("state");
  options.balls.checkpoint_seconds = 0;
  const OnMachine in_use({.flaw = emulator::Flaw::loads, .flawed_range = "count paths"});
  CHECK_THROWS_WITH(centrality(twin_arcs(20, 0, 1).build(), options, on(Device::cuda)),
                    mentions("make gpu-check"));
  CHECK(!std::filesystem::exists(folder.path("state")));

  // Here betweenness has been saved when a later check fails.
  options.measures.push_back(Measure::harmonic);
  emulator::reset({.flaw = emulator::Flaw::loads, .flawed_range = "rounds"});
  Listener gpu(Device::cuda);
  CHECK_THROWS_WITH(centrality(trial_graph(60, 1), options, gpu.context), mentions("make gpu-check"));
  CHECK_THAT(gpu.notices, mentions("removed the state in " + folder.path("state/searches-")));
}

}  // namespace hyperball::test
