// A GPU that fails, or that computes wrongly without a word, never gives a job its result.
#include <filesystem>
#include <numeric>

#include "hyperball/distances.hpp"
#include "hyperball/plan.hpp"
#include "tests/emulator/on_machine.hpp"
#include "tests/support/arc_lists.hpp"
#include "tests/support/data.hpp"

namespace hyperball::test {
namespace {

using emulator::Flaw;

/// Many repeats of few arcs, which the emulator soon has merged.
Graph repeated_arcs(std::uint64_t count, const Context& context) {
  std::vector<Node> sources(count);
  std::vector<Node> targets(count);
  for (std::uint64_t arc = 0; arc < count; ++arc) {
    sources[arc] = static_cast<Node>(arc * 40 / count);
    targets[arc] = static_cast<Node>(arc * 120 / count * 7 % 40);
  }
  return Graph::from_arcs(1U << 21U >> (count < fewest_gpu_arcs ? 15 : 0), sources, targets, true, {}, {},
                          context);
}

}  // namespace

TEST_CASE("with device cuda, each kind of wrong result is an error that points to the check") {
  const Graph graph = trial_graph(400, 3);
  for (const CounterTraits& counter : all_counters) {
    for (const char* round : {"round 1", "round 2"}) {
      const OnMachine in_use({.flaw = Flaw::loads, .flawed_range = round});
      CHECK_THROWS_WITH(
          centrality(graph, harmonic_with(counter.type, 0), on(Device::cuda)),
          mentions("differs from the CPU's in " + std::string(round)) && mentions("make gpu-check"));
    }
  }
  CentralityOptions options;
  options.measures = {Measure::pagerank};
  const OnMachine in_use({.flaw = Flaw::loads, .flawed_range = "multiply"});
  CHECK_THROWS_WITH(centrality(graph, options, on(Device::cuda)),
                    mentions("product differs") && mentions("make gpu-check"));
  emulator::reset({.flaw = Flaw::sorts, .flawed_range = "sort arcs"});
  CHECK_THROWS_WITH(repeated_arcs(500, on(Device::cuda)),
                    mentions("do not hold the arcs") && mentions("make gpu-check"));
  emulator::reset({.flaw = Flaw::downloads, .flawed_range = "download lists"});
  CHECK_THROWS_WITH(repeated_arcs(500, on(Device::cuda)), mentions("damaged on their way"));
}

TEST_CASE("whichever call fails while lists are built, the result is an error or the CPU's lists", "[slow]") {
  const Lists expected = repeated_arcs(50, on(Device::cpu)).data().in;
  const auto build = [] { return cuda::transpose_lists(repeated_arcs(50, on(Device::cuda)).data().out, 0); };
  const OnMachine in_use;
  REQUIRE(compare_lists(build(), expected) == no_difference);
  std::uint64_t errors = 0;
  const std::uint64_t calls = emulator::calls();
  for (std::uint64_t call = 1; call <= calls; ++call) {
    emulator::reset({.failing_call = call});
    try {
      // A GPU that cannot be opened leaves the lists to the CPU.
      const Lists built = build();
      CHECK(compare_lists(built, expected) == no_difference);
    } catch (const Error&) {
      ++errors;
    }
  }
  CHECK(errors >= calls - 3);
}

TEST_CASE("auto says what went wrong, and does the job on the CPU", "[slow]") {
  const Graph graph = seemingly_large();
  CentralityOptions options = harmonic_with(CounterType::hll, 256);
  const Table expected = centrality(graph, options, on(Device::cpu)).table;
  const auto run = [&](const emulator::Machine& machine) {
    const OnMachine in_use(machine);
    Listener automatic(Device::automatic);
    const CentralityResult found = centrality(graph, options, automatic.context);
    CHECK(found.record.device == "cpu");
    CHECK(table_difference(found.table, expected) == no_difference);
    return automatic.notices;
  };
  CHECK_THAT(run({.flaw = Flaw::loads, .flawed_range = "round 1"}),
             mentions("differs") && mentions("running on the CPU"));
  CHECK_THAT(run({.failing_call = 40}), mentions("the GPU failed to") && mentions("running on the CPU"));

  const OnMachine in_use({.failing_call = 40});
  Listener automatic(Device::automatic);
  CHECK(distances(graph, {options.balls}, automatic.context).record.device == "cpu");
  CHECK_THAT(automatic.notices, mentions("the GPU failed to"));
}

TEST_CASE("after wrong lists, auto builds them on the CPU and keeps the job there", "[slow]") {
  const OnMachine in_use({.flaw = Flaw::downloads, .flawed_range = "download lists"});
  Listener automatic(Device::automatic);
  const Graph graph = repeated_arcs(fewest_gpu_arcs, automatic.context);
  CHECK_THAT(automatic.notices, mentions("damaged") && mentions("running on the CPU"));
  const Graph expected = repeated_arcs(fewest_gpu_arcs, on(Device::cpu));
  CHECK(compare_lists(graph.data().in, expected.data().in) == no_difference);
  CentralityOptions options = harmonic_with(CounterType::hll, 256);
  REQUIRE(plan(size_of(graph), options, automatic.context).device == "cuda:0");
  CHECK(centrality(graph, options, automatic.context).record.device == "cpu");
}

TEST_CASE("a checkpoint from a GPU that turns out to be wrong is removed") {
  const TempFolder folder;
  const Graph graph = generate(Barbell{.clique = 2, .path = 60});
  CentralityOptions options = harmonic_with(CounterType::exact, 0);
  options.balls.checkpoint = folder.path("state");
  options.balls.checkpoint_seconds = 0;
  const OnMachine in_use({.flaw = Flaw::loads, .flawed_range = "round 32"});
  Listener gpu(Device::cuda);
  CHECK_THROWS_WITH(centrality(graph, options, gpu.context), mentions("in round 32"));
  CHECK_THAT(gpu.notices, mentions("removed the state"));
  CHECK(!std::filesystem::exists(folder.path("state/state-0")));
}

TEST_CASE("so is one whose rounds passed, if later searches fail their check") {
  const TempFolder folder;
  CentralityOptions options = harmonic_with(CounterType::deck, 32);
  options.balls.checkpoint = folder.path("state");
  options.check = 20;
  const OnMachine in_use({.flaw = Flaw::loads, .flawed_range = "exact_searches"});
  CHECK_THROWS_WITH(centrality(trial_graph(200, 1), options, on(Device::cuda)), mentions("differs"));
  CHECK(std::filesystem::exists(folder.path("state")));
  CHECK(!std::filesystem::exists(folder.path("state/state-0")));
}

TEST_CASE("a kernel that loses its loads is found out in searches from a few nodes") {
  const Graph graph = generate(Grid{.side = 60});
  CentralityOptions options;
  for (const Node node : {0, 1830, 3599}) {
    options.nodes = {node};
    const OnMachine in_use({.flaw = Flaw::loads, .flawed_range = "rounds"});
    CHECK_THROWS_WITH(centrality(graph, options, on(Device::cuda)), mentions("differs"));
  }
}

/// With so few rounds, twins are not merged and nodes without predecessors stay.
static CentralityOptions unmerged(CentralityOptions options) {
  options.balls.max_distance = 3;
  return options;
}

TEST_CASE("a hub that is too long for the sample is checked in part") {
  std::vector<Node> sources(3000);
  std::iota(sources.begin(), sources.end(), 1);
  const Graph star = Graph::from_arcs(3001, sources, std::vector<Node>(3000));
  const OnMachine in_use({.flaw = Flaw::loads, .flawed_range = "rounds"});
  CHECK_THROWS_WITH(centrality(star, unmerged(harmonic_with(CounterType::hll, 256)), on(Device::cuda)),
                    mentions("node number 0 differs"));
}

TEST_CASE("wrong rows of merged twins are noticed") {
  const Graph graph = twin_arcs(430, 0, 2).build();
  REQUIRE(centrality(graph, harmonic_with(CounterType::deck, 32), on(Device::cpu)).record.twins > 0);
  const OnMachine in_use({.flaw = Flaw::loads, .flawed_range = "rounds"});
  CHECK_THROWS_WITH(centrality(graph, harmonic_with(CounterType::deck, 32), on(Device::cuda)),
                    mentions("differs"));
}

TEST_CASE("the CPU goes on from a checkpoint whose rows were narrowed for a GPU") {
  const TempFolder folder;
  const Graph graph = generate(Barbell{.clique = 3, .path = 20});
  CentralityOptions narrow = harmonic_with(CounterType::hll, 64);
  narrow.balls.runs = 4;
  narrow.balls.checkpoint = folder.path("state");
  const Table expected = centrality(graph, narrow, on(Device::cpu)).table;
  CentralityOptions usual = harmonic_with(CounterType::hll, 0);
  usual.balls.checkpoint = narrow.balls.checkpoint;
  CHECK(centrality(graph, usual, on(Device::cpu)).table.columns[0].values == expected.columns[0].values);
}

TEST_CASE("a wrong search never spoils the senders' numbers") {
  std::vector<Node> sources{0};
  std::vector<Node> targets{1};
  for (Node node = 1; node < 7000; ++node) {
    sources.push_back(node);
    targets.push_back(node < 5000 ? 0 : node - 4000);
  }
  const OnMachine in_use({.flaw = Flaw::sorts, .flawed_range = "search wide levels"});
  CHECK_THROWS_WITH(centrality(Graph::from_arcs(7000, sources, targets),
                               unmerged(harmonic_with(CounterType::strata, 32)), on(Device::cuda)),
                    mentions("gave no tree"));
}

}  // namespace hyperball::test
