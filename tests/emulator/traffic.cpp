// Holds the launches, waits, allocations and bytes on the bus to what docs/cuda.md says.
#include <atomic>
#include <thread>

#include "kernels/cuda/products/multiply.hpp"
#include "tests/emulator/on_machine.hpp"
#include "tests/support/data.hpp"

namespace hyperball::test {
namespace {

struct Counted {
  emulator::Usage usage;
  RunRecord record;
};

/// Also compares the scores with the CPU's.
Counted count_job(const Graph& graph, const CentralityOptions& options) {
  const OnMachine in_use;
  const CentralityResult found = centrality(graph, options, on(Device::cuda));
  const CentralityResult expected = centrality(graph, options, on(Device::cpu));
  CHECK(table_difference(found.table, expected.table) == no_difference);
  CHECK(found.record.typical_error == expected.record.typical_error);
  return {emulator::usage(), found.record};
}

/// A long path into a hub. The hub's other predecessors form cycles of three, so that none can be merged.
Graph broom(Node path) {
  std::vector<Node> sources;
  std::vector<Node> targets;
  for (Node node = 1; node < path + 1100; ++node) {
    sources.push_back(node);
    targets.push_back(node < path ? node + 1 : 0);
    if (node <= path || (node - path) % 3 != 0) continue;
    sources.insert(sources.end(), {node, node - 1, node - 2});
    targets.insert(targets.end(), {node - 1, node - 2, node});
  }
  return Graph::from_arcs(path + 1100, sources, targets);
}

}  // namespace

TEST_CASE("a round takes at most three launches and no allocation, and a wait serves many", "[slow]") {
  for (const bool hubs : {false, true}) {
    for (const CounterType counter : {CounterType::strata, CounterType::exact}) {
      const Graph graph = hubs ? broom(200) : generate(Barbell{.clique = 3, .path = 200});
      CentralityOptions options = harmonic_with(counter, counter == CounterType::exact ? 0 : 512);
      if (counter == CounterType::exact) options.nodes = {5, 199};
      options.balls.max_distance = 64;
      const emulator::Usage before = count_job(graph, options).usage;
      options.balls.max_distance = 192;
      const emulator::Usage after = count_job(graph, options).usage;
      CAPTURE(hubs, counter);
      // A search for sources follows the arcs backwards, where the hub has one.
      CHECK(after.launches - before.launches == 128 * (hubs && counter != CounterType::exact ? 3 : 2));
      CHECK(after.allocations == before.allocations);
      CHECK(after.library_calls == before.library_calls);
      CHECK(after.waits - before.waits == 128 / 32);
      CHECK(after.clears - before.clears == 2 * 128 / 32);
      // Beside the totals: the rows that tell a single run's error, or a count for each source.
      const std::uint64_t note = counter == CounterType::exact ? 128 * 8 : most_watched * 256;
      CHECK(after.copied_bytes - before.copied_bytes == 128 * (104 + note));
    }
  }
}

TEST_CASE("a pass stops on the device, and a further one moves no scores to it") {
  const Graph graph = generate(Barbell{.clique = 3, .path = 40});
  CentralityOptions options = harmonic_with(CounterType::deck, 32);
  options.balls.runs = 2;
  const Counted two = count_job(graph, options);
  options.balls.runs = 3;
  const Counted three = count_job(graph, options);
  CHECK(three.record.rounds < 64);
  // Batches of 8, 8, 16 and 32 rounds, and then the three columns.
  CHECK(three.usage.waits - two.usage.waits == 5);
  CHECK(three.usage.copied_bytes - two.usage.copied_bytes == 64 * 104 + 3 * 8 * graph.nodes());
}

TEST_CASE("no launch moves much more than the limit for a display's watchdog", "[slow]") {
  const Graph graph = generate(Barbell{.clique = 400, .path = 2});
  const Graph hubs = trial_graph(20'000, 1);
  const MatrixRows rows{graph.data().in, false, 0, graph.nodes()};
  const std::function<std::string(const cuda::Limits&)> jobs[] = {
      [&](const cuda::Limits& limits) {
        return compare_on_gpu(graph, {.row_bytes = 64, .most_rounds = 1}, limits);
      },
      [&](const cuda::Limits& limits) {
        return compare_on_gpu(hubs, {.row_bytes = 256, .most_rounds = 1}, limits);
      },
      [&](const cuda::Limits& limits) {
        return compare_products(rows, *cuda::make_multiplier(rows, 0, 1U << 30U, limits));
      }};
  for (const auto& job : jobs) {
    const auto most_loaded = [&](std::uint64_t launch_bytes) {
      const OnMachine in_use;
      CHECK(job({.blocks = 1, .launch_bytes = launch_bytes}) == no_difference);
      return emulator::usage().most_loaded_bytes;
    };
    const std::uint64_t whole = most_loaded(cuda::Limits().launch_bytes);
    // A warp ends the nodes that it has taken.
    CHECK(most_loaded(whole / 8) <= whole / 4);
  }
}

TEST_CASE("any thread may call a back end") {
  const OnMachine in_use({.gpus = 2});
  const Graph graph = trial_graph(100, 6);
  const Roles roles(graph.data().in, graph.data().out);
  const BallSetup setup(graph.data().in, graph.data().out, roles, CounterType::deck, 64);
  const auto balls = cuda::make_ball_backend(setup.problem(), 1, 1U << 30U);
  balls->start({});
  std::uint64_t rounds = 0;
  for (std::uint64_t changed = 1; changed > 0;)
    std::thread([&] { changed = balls->round({++rounds, {1}}).modified; }).join();
  CHECK(rounds > 3);
  CHECK(emulator::ranges()["round 3"] == 1);
  CHECK(emulator::usage(0).peak_bytes == 0);
}

TEST_CASE("full rows are skipped") {
  const OnMachine in_use;
  const Graph graph = generate(Barbell{.clique = 40, .path = 3});
  const Roles roles(graph.data().in, graph.data().out);
  const BallSetup setup(graph.data().in, graph.data().out, roles, CounterType::exact, 128);
  const auto last_unions = [&](const cuda::Limits& limits) {
    const auto balls = on_gpu(limits)(setup.problem());
    balls->start({});
    RoundReport report{1, 0, {}};
    for (std::uint64_t number = 1; report.modified > 0; ++number) report = balls->round({number});
    return report.unions;
  };
  // Every row is full by then.
  CHECK(last_unions({}) == 0);
  CHECK(last_unions({.ceiling_degree = 1000}) > 39 * 38);
}

TEST_CASE("only scalars cross the bus in an iteration", "[slow]") {
  const Graph graph = trial_graph(600, 9);
  for (const Measure measure : {Measure::pagerank, Measure::katz, Measure::eigenvector, Measure::hub}) {
    CentralityOptions options;
    options.measures = {measure};
    const auto at_tolerance = [&](double tolerance) {
      const OnMachine in_use;
      options.spectral.tolerance = tolerance;
      centrality(graph, options, on(Device::cuda));
      return std::pair(emulator::usage(), emulator::ranges()["multiply"]);
    };
    const auto [before, few] = at_tolerance(1e-5);
    const auto [after, many] = at_tolerance(1e-12);
    CAPTURE(measure, few, many);
    CHECK(many > few);
    CHECK(after.copied_bytes - before.copied_bytes <= (many - few) * 2 * sizeof(Sums));
    CHECK(after.waits - before.waits <= (many - few) * 2);
    CHECK(after.allocations == before.allocations);
  }
}

TEST_CASE("several GPUs are set up side by side, from lists that are decoded once") {
  const Graph graph = trial_graph(400, 10);
  const auto decoded_for = [&](const std::vector<int>& gpus) {
    const OnMachine in_use({.gpus = 3});
    std::atomic<std::uint64_t> decoded = 0;
    const Lists predecessors = packed(graph.data().in, &decoded);
    const Lists successors = packed(graph.data().out, &decoded);
    const Roles roles(predecessors, successors);
    const std::vector<std::uint64_t> weights(graph.nodes(), 2);
    const BallSetup setup(predecessors, successors, roles, CounterType::hll, 16, weights);
    const std::vector<BallProblem> problems(gpus.size(), setup.problem());
    auto backends = cuda::make_ball_backends(problems, gpus, 1U << 30U, {.chunk_arcs = 1});
    const std::uint64_t count = decoded;
    CHECK((gpus.size() == 1 || emulator::usage(2).first_allocator != emulator::usage(1).first_allocator));
    for (const auto& balls : backends) {
      balls->start({});
      CHECK(balls->round({1}).unions == graph.arcs());
    }
    return count;
  };
  CHECK(decoded_for({0, 1, 2}) == decoded_for({0}));
}

}  // namespace hyperball::test
