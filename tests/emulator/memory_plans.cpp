// What goes where when device memory is short, shared, or less than it seems.
#include "hyperball/plan.hpp"
#include "kernels/cuda/balls/preparation.hpp"
#include "kernels/cuda/products/multiply.hpp"
#include "tests/emulator/on_machine.hpp"
#include "tests/support/thread_cluster.hpp"

namespace hyperball::test {

TEST_CASE("auto does not open a GPU for a small job") {
  const OnMachine in_use;
  CentralityOptions options;
  options.measures = {Measure::harmonic, Measure::pagerank};
  Listener automatic(Device::automatic);
  CHECK(centrality(trial_graph(2000, 1), options, automatic.context).record.device == "cpu");
  CHECK(plan({1U << 16U, 1U << 17U, 1U << 15U}, options, automatic.context).device == "cpu");
  CHECK((emulator::calls() == 0 && automatic.notices.empty()));
}

TEST_CASE("auto goes on with less memory than was reported, or on the CPU, and says so", "[slow]") {
  const Graph graph = seemingly_large();
  const CentralityOptions options = harmonic_with(CounterType::hll, 256);
  const Table expected = centrality(graph, options, on(Device::cpu)).table;
  const auto run = [&](const emulator::Machine& machine, const std::string& device) {
    const OnMachine in_use(machine);
    Listener automatic(Device::automatic);
    const CentralityResult found = centrality(graph, options, automatic.context);
    CHECK(found.record.device == device);
    CHECK(table_difference(found.table, expected) == no_difference);
    return std::pair(automatic.notices, emulator::usage().peak_bytes);
  };
  const auto [silence, peak] = run({}, "cuda:0");
  CHECK(silence.empty());
  CHECK_THAT(run({.memory_bytes = peak - 1, .reported_bytes = 1U << 30U}, "cuda:0").first,
             mentions("going on with"));
  CHECK_THAT(run({.gpus = 2, .memory_bytes = 1U << 20U, .reported_bytes = 1U << 30U}, "cpu").first,
             mentions("less free memory") && mentions("running on the CPU"));
  CHECK_THAT(run({.memory_bytes = cuda::reserved_bytes + (1U << 20U)}, "cpu").first,
             mentions("of GPU memory") && mentions("running on the CPU"));
  for (const std::uint64_t reported : {1U << 20U, 1U << 30U}) {
    const OnMachine in_use({.memory_bytes = 1U << 20U, .reported_bytes = reported});
    CHECK_THROWS_WITH(centrality(graph, options, on(Device::cuda)), mentions("use `device` cpu"));
  }
}

TEST_CASE("a job that falls back on the CPU is planned again, on every rank", "[slow]") {
  const Graph graph = seemingly_large();
  CentralityOptions options = harmonic_with(CounterType::hll, 256);
  const Table expected = centrality(graph, options, on(Device::cpu)).table;
  const OnMachine in_use({.memory_bytes = 1U << 20U, .reported_bytes = 1U << 30U});
  std::vector<CentralityResult> results(2);
  run_on_ranks(results.size(), [&](const std::shared_ptr<Cluster>& cluster) {
    Context context = on(cluster->rank() == 0 ? Device::cpu : Device::automatic);
    context.cluster = cluster;
    results[cluster->rank()] = centrality(graph, options, context);
  });
  CHECK(emulator::usage().allocations > 0);
  CHECK(table_difference(results[0].table, expected) == no_difference);
}

TEST_CASE("vectors that do not fit after all stay on the host") {
  const Graph graph = Graph::from_arcs(40'000, std::vector<Node>{0, 1, 2, 3}, std::vector<Node>{1, 2, 0, 0});
  CentralityOptions options;
  options.measures = {Measure::pagerank};
  options.spectral.iterations = 3;
  const OnMachine in_use(
      {.memory_bytes = cuda::code_bytes + 4 * 8 * graph.nodes(), .reported_bytes = 1U << 30U});
  Listener gpu(Device::cuda);
  const CentralityResult found = centrality(graph, options, gpu.context);
  CHECK(found.record.device == "cuda:0");
  CHECK_THAT(gpu.notices, mentions("the vectors stay on the host"));
  CHECK(table_difference(found.table, centrality(graph, options, on(Device::cpu)).table) == no_difference);
}

TEST_CASE("ranks divide the memory of a GPU that they share") {
  const OnMachine in_use({.gpus = 2, .memory_bytes = 1U << 30U});
  std::vector<std::uint64_t> shares(3);
  run_on_ranks(shares.size(), [&](const std::shared_ptr<Cluster>& cluster) {
    Context context;
    context.cluster = cluster;
    shares[cluster->rank()] = allowed_gpus(context).at(0).free_bytes;
  });
  CHECK(shares == std::vector<std::uint64_t>{1U << 29U, 1U << 30U, 1U << 29U});
}

TEST_CASE("an integrated GPU gets what the host leaves, whatever the runtime reports") {
  const OnMachine in_use({.reported_bytes = 1U << 20U, .integrated = true});
  const Graph graph = trial_graph(100, 2);
  const CentralityOptions options = harmonic_with(CounterType::deck, 32);
  Context context = on(Device::cuda);
  context.memory = 2 * cuda::reserved_bytes;
  CHECK(centrality(graph, options, context).record.device == "cuda:0");
  // Enough for either side alone.
  context.memory = cuda::resident_ball_bytes(sizes_of(graph, 16, 2));
  CHECK_THROWS_WITH(centrality(graph, options, context), mentions("of GPU memory"));
}

TEST_CASE("narrower rows with the arcs on the device go before wide ones with streamed arcs") {
  constexpr std::uint64_t nodes = 1'000'000;
  constexpr std::uint64_t arcs = 500 * nodes;
  const std::uint64_t bytes = cuda::resident_ball_bytes({nodes, arcs, nodes, 0, 64, 3});
  REQUIRE(cuda::least_ball_bytes({nodes, arcs, nodes, 0, 256, 2}) < bytes);
  const auto planned = [&](std::uint64_t memory) {
    const OnMachine in_use({.memory_bytes = memory});
    const Plan found = plan({nodes, arcs}, harmonic_with(CounterType::hll, 0), on(Device::cuda));
    return std::pair(found.registers, found.runs);
  };
  CHECK(planned(bytes) == std::pair(64U, 4U));
  CHECK(planned(bytes - 1) == std::pair(256U, 1U));

  // More runs also need their totals on the host.
  const OnMachine in_use({.memory_bytes = bytes});
  Context tight = on(Device::cuda);
  tight.memory = plan({nodes, arcs}, harmonic_with(CounterType::hll, 0), tight).memory_bytes - 1;
  CHECK(plan({nodes, arcs}, harmonic_with(CounterType::hll, 0), tight).registers == 256);
}

TEST_CASE("a job runs in the least memory that it asks for, and keeps more as there is more", "[slow]") {
  const Graph graph = generate(Barbell{.clique = 250, .path = 4});
  cuda::BallSizes sizes = sizes_of(graph, 16, 4);
  sizes.weighted = true;
  const std::uint64_t resident = cuda::resident_ball_bytes(sizes);
  for (const std::uint64_t bytes :
       {cuda::least_ball_bytes(sizes), resident - 1, resident, resident + cuda::frontier_bytes(sizes, false)}) {
    CAPTURE(bytes);
    const OnMachine in_use({.memory_bytes = bytes});
    CHECK(compare_on_gpu(graph, {.counter = CounterType::hll, .row_bytes = 16, .heaviest = 9}) ==
          no_difference);
    CHECK(emulator::usage().peak_bytes <= bytes - cuda::reserved_bytes);
    CHECK((emulator::ranges()["stream a chunk"] > 0) == (bytes < resident));
    CHECK((emulator::ranges()["live arcs"] == 0 || bytes < resident));
  }
}

TEST_CASE("the plan counts what node weights and twins take on the device", "[slow]") {
  // Separate arcs take few rounds, and merge into as many groups as there are nodes.
  std::vector<Node> sources;
  std::vector<Node> targets;
  for (Node node = 0; node < 100'000; node += 2) {
    sources.push_back(node);
    targets.push_back(node + 1);
  }
  const Graph graph = Graph::from_arcs(100'000, sources, targets);
  for (const bool twins : {false, true}) {
    for (const std::uint64_t heaviest : {0, 9}) {
      CAPTURE(twins, heaviest);
      const OnMachine in_use;
      std::uint64_t planned = 0;
      const auto within_plan = [&](const BallProblem& problem) {
        planned = cuda::resident_ball_bytes(cuda::Preparation(problem, UINT64_MAX, {}).sizes);
        return cuda::make_ball_backend(problem, 0, planned);
      };
      CHECK(
          compare_balls(graph.data().in, graph.data().out,
                        {.counter = CounterType::strata, .row_bytes = 16, .heaviest = heaviest, .twins = twins},
                        within_plan) == no_difference);
      CHECK(emulator::usage().peak_bytes <= planned - cuda::reserved_bytes);
    }
  }
}

TEST_CASE("lists are built within the planned memory, or else on the host") {
  std::vector<Node> sources;
  std::vector<Node> targets;
  for (std::uint64_t arc = 0; arc < 20'000; ++arc) {
    sources.push_back(static_cast<Node>(draw(1, arc) % 500));
    targets.push_back(static_cast<Node>(draw(2, arc) % 500));
  }
  const std::vector<double> weights(sources.size(), 0.5);
  const Lists expected = Graph::from_arcs(500, sources, targets, true, weights).data().in;
  const auto build = [&](const emulator::Machine& machine, std::uint64_t memory = 0) {
    const OnMachine in_use(machine);
    Listener gpu(Device::cuda);
    gpu.context.memory = memory;
    CHECK(compare_lists(Graph::from_arcs(500, sources, targets, true, weights, {}, gpu.context).data().in,
                        expected) == no_difference);
    return std::pair(gpu.notices, emulator::usage().peak_bytes);
  };
  const std::uint64_t bytes = cuda::building_bytes(500, sources.size(), true);
  const auto [silence, peak] = build({.memory_bytes = bytes});
  CHECK((silence.empty() && peak > 32 * sources.size() && peak <= bytes - cuda::reserved_bytes));
  CHECK_THAT(build({.memory_bytes = bytes - 1}).first, mentions("building the lists on the CPU"));
  CHECK_THAT(build({.memory_bytes = peak - 1, .reported_bytes = bytes}).first,
             mentions("building the lists on the CPU"));
  CHECK_THAT(build({}, 1U << 24U).first, mentions("on the host"));
  // The job, and not the loading, says that there is no GPU.
  const OnMachine in_use({.driver_version = 0});
  CHECK(Graph::from_arcs(500, sources, targets, true, weights, {}, on(Device::cuda)).arcs() == expected.arcs());
}

TEST_CASE("a search stays within the planned memory, and is left to the host without it") {
  const Graph graph = trial_graph(3000, 4);
  const std::uint64_t bytes = cuda::searching_ball_bytes(sizes_of(graph, 16, 0), true);
  for (const std::uint64_t given : {bytes, bytes - 1}) {
    const OnMachine in_use({.memory_bytes = given});
    CHECK(compare_searches(graph.data().in, graph.data().out, 0, on_gpu()) ==
          (given == bytes ? "" : "the device does not search"));
    CHECK(emulator::usage().peak_bytes <= given - cuda::reserved_bytes);
  }
}

TEST_CASE("products stay within the memory that they are given") {
  const Graph graph = generate(Barbell{.clique = 200, .path = 1});
  const MatrixRows rows{graph.data().in, false, 0, graph.nodes()};
  const std::uint64_t least = cuda::least_multiplier_bytes(rows);
  for (const std::uint64_t more : {0, 1 << 22}) {
    const OnMachine in_use;
    CHECK(compare_products(rows, *cuda::make_multiplier(rows, 0, least + more)) == no_difference);
    CHECK(emulator::usage().peak_bytes <= least + more - cuda::reserved_bytes);
    CHECK((emulator::ranges()["stream a chunk"] > 0) == (more == 0));
  }
  const OnMachine in_use;
  cuda::make_device_vectors({&rows, 1}, 5, 0);
  CHECK(emulator::usage().peak_bytes <= cuda::resident_bytes({&rows, 1}, 5) - cuda::reserved_bytes);
}

}  // namespace hyperball::test
