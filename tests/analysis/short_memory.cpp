// What the plan does when memory is short: sinks without rows, runs in parts, and ranks that share out passes.
#include "hyperball/generate.hpp"
#include "hyperball/plan.hpp"
#include "kernels/counters/counters.hpp"
#include "tests/analysis/same_numbers.hpp"
#include "tests/support/arc_lists.hpp"

namespace hyperball::test {
namespace {

/// One thread, and just the memory for the first plan that is `wanted`.
Context squeezed(const Graph& graph, const CentralityOptions& options, bool (*wanted)(const Plan&)) {
  Context context;
  context.threads = 1;
  for (Plan chosen = plan_for(graph, options, context);; chosen = plan_for(graph, options, context)) {
    context.memory = chosen.memory_bytes - (wanted(chosen) ? 0 : 1);
    if (wanted(chosen)) return context;
  }
}

bool has_rowless_sinks(const Plan& plan) { return !plan.sink_rows; }
bool has_four_parts(const Plan& plan) { return plan.registers == 128; }

CentralityOptions with_strata() {
  CentralityOptions options;
  options.balls.counter = CounterType::strata;
  return options;
}

/// Twins of every kind, and pairs of twin sinks whose lists have many lengths.
Graph twins_with_sinks() {
  ArcGraph twins = twin_arcs(2000, 0, 3);
  for (const Node senders = twins.nodes; twins.nodes < 4 * senders; ++twins.nodes) {
    const Node pair = twins.nodes / 2;
    for (Node i = 0; i < (pair % 97 == 0 ? 40 : 2); ++i)
      twins.arcs.push_back({static_cast<Node>((draw(1, pair) + i * (1 + pair % 31)) % senders), twins.nodes});
  }
  return twins.build();
}

/// The budget at which a job drops the rows of sinks, which comes later if it merges twins.
std::uint64_t rowless_budget(const Graph& graph, const CentralityOptions& options) {
  Context context = squeezed(graph, options, has_rowless_sinks);
  bool dropped = false;
  context.on_notice = [&](std::string_view line) {
    dropped |= line.find("sinks without rows") != std::string_view::npos;
  };
  // The notice comes before the rounds.
  context.should_stop = [&] { return dropped; };
  for (;; context.memory -= 1U << 19U) {
    try {
      numbers_of(graph, options, context);
    } catch (const Interrupted&) {
      return context.memory;
    }
  }
}

TEST_CASE("sinks without rows get the same numbers", "[slow]") {
  for (const bool twins : {false, true}) {
    const Graph graph = twins ? twins_with_sinks() : generate(HostGraph(10'000, 1));
    std::vector<CentralityOptions> jobs(6, with_strata());
    jobs[1].balls.runs = 2;
    jobs[1].balls.spill = true;
    jobs[2].balls.counter = CounterType::hll;
    jobs[3].balls.counter = CounterType::deck;
    jobs[3].balls.max_distance = 5;
    jobs[4].balls.counter = CounterType::exact;
    for (Node node = 0; node < graph.nodes(); ++node) jobs[5].balls.node_weights.push_back(node % 5);
    for (CentralityOptions& options : jobs) {
      options.measures = {Measure::harmonic, Measure::lin, Measure::eccentricity};
      options.balls.registers = options.balls.counter == CounterType::exact ? 0 : 1024;
      options.balls.searches = 2;
      CAPTURE(twins, &options - jobs.data());
      Context poor;
      poor.threads = 1;
      poor.memory = rowless_budget(graph, options);
      CHECK((numbers_of(graph, options, poor) == numbers_of(graph, options, {})));
    }
    CHECK((centrality(graph, jobs[0]).record.twins > 0) == twins);
    check_stops(graph, jobs[0], 1, rowless_budget(graph, jobs[0]));
  }
}

TEST_CASE("the parts of a run have one source in each part of each stratum") {
  constexpr std::uint64_t senders = 80 * 4 * 40;
  const AnyCounter any(CounterType::strata, 32, senders, senders);
  const auto& counter = any.as<Strata>();
  REQUIRE(counter.strata == 80);
  std::vector<int> sources(4 * counter.strata);
  for (std::uint32_t part = 0; part < 4; ++part) {
    for (std::uint64_t sender = 0; sender < senders; ++sender)
      sources[sender / 40] += item_value(counter.item({7, 0, 4, part}, sender)) >= Strata::sampled ? 1 : 0;
  }
  CHECK(sources == std::vector<int>(sources.size(), 1));
}

TEST_CASE("narrow runs that the plan chose add up to a wide one, and rate their error", "[slow]") {
  ArcGraph path{5000, {}};
  for (Node node = 1; node < path.nodes; ++node) path.arcs.push_back({node - 1, node});
  const Graph graph = path.build();
  CentralityOptions options = with_strata();
  options.measures = {Measure::reach};
  // Node i has i + 1 in its ball. Those in the second half are counted by the sample alone.
  const auto spread = [&](const Table& table) {
    double sum = 0;
    double squares = 0;
    for (Node node = path.nodes / 2; node < path.nodes; ++node) {
      const double error = table["reach"][node] - to_double(node + 1);
      sum += error;
      squares += error * error;
    }
    return std::sqrt(squares - sum * sum / to_double(path.nodes / 2));
  };
  const CentralityResult in_parts = centrality(graph, options, squeezed(graph, options, has_four_parts));
  REQUIRE((in_parts.record.runs == 4 && in_parts.table.columns.size() == 1));
  double relative = 0;
  for (Node node = 0; node < path.nodes; ++node)
    relative += std::abs(in_parts.table["reach"][node] / to_double(node + 1) - 1);
  CHECK(std::abs(std::log2(in_parts.record.typical_error.value() * path.nodes / relative)) < 1.5);

  // Only the stratum that a ball splits can err. Its parts have a fourth of that error, and four runs have
  // half.
  CentralityOptions independent = options;
  independent.balls.registers = 128;
  independent.balls.runs = 4;
  CHECK(spread(in_parts.table) / spread(centrality(graph, independent).table) == Approx(0.5).margin(0.12));

  // For 4 runs, Student's t has 95% of its mass within 3.18.
  options.balls.runs = 4;
  const Table table = centrality(graph, options, squeezed(graph, options, has_four_parts)).table;
  double covered = 0;
  for (Node node = 0; node < path.nodes; ++node)
    covered +=
        std::abs(table["reach"][node] - to_double(node + 1)) <= 3.18 * table["reach_se"][node] + 1e-9 ? 1 : 0;
  CHECK(covered / path.nodes > 0.9);
}

TEST_CASE("runs in parts resume, and ranks that share them out get the numbers of one process", "[slow]") {
  const Graph graph = generate(HostGraph(9000, 2));
  for (const std::uint32_t runs : {1, 2}) {
    CentralityOptions options = with_strata();
    options.measures = {Measure::harmonic, Measure::closeness};
    options.balls.runs = runs;
    const Context poor = squeezed(graph, options, has_four_parts);
    check_stops(graph, options, 1, poor.memory);
    // The ranks have the memory for rows of twice the width, which would leave two of them idle.
    const std::uint64_t more =
        squeezed(graph, options, [](const Plan& plan) { return plan.registers == 256; }).memory;
    std::string notices;
    const std::vector<Numbers> found = numbers_on_ranks(4 * runs, graph, options, [&](Context& context) {
      context.memory = more;
      if (context.cluster->rank() == 0) context.on_notice = [&](std::string_view line) { notices += line; };
    });
    CHECK_THAT(notices, mentions("128 registers") && mentions("sharing out the runs"));
    CHECK((found == std::vector(4 * runs, numbers_of(graph, options, poor))));
  }
}

TEST_CASE("ranks share out passes if there are enough, and otherwise nodes") {
  const Graph graph = generate(Kronecker{slowed ? 8 : 11, 5, 2});
  CentralityOptions options = with_strata();
  options.balls.registers = 32;
  for (const std::uint32_t runs : {1, 5}) {
    options.balls.runs = runs;
    Split split = Split::none;
    run_on_ranks(3, [&](const std::shared_ptr<Cluster>& cluster) {
      Context context;
      context.cluster = cluster;
      const Plan chosen = plan_for(graph, options, context);
      if (cluster->rank() == 0) split = chosen.split;
    });
    CHECK(split == (runs == 1 ? Split::nodes : Split::passes));
  }
  check_ranks(graph, options);
  check_stops(graph, options, 3);
}

}  // namespace
}  // namespace hyperball::test
