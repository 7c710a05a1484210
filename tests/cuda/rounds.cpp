// Ball growth on a GPU against the CPU: rows, modified senders, totals and scores after every round.
#include "hyperball/generate.hpp"
#include "kernels/balls/ball_setup.hpp"
#include "tests/cuda/gpu.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/naive_balls.hpp"

namespace hyperball::test {
namespace {

using enum CounterType;

constexpr std::uint64_t heavy = std::uint64_t{1} << 40U;

void expect_agreement(const Graph& graph, const BallTrial& trial, const cuda::Limits& limits = {}) {
  INFO(trial.name() << " on " << graph.nodes() << " nodes");
  CHECK(compare_on_gpu(graph, trial, limits) == no_difference);
}

void sweep_row_sizes(std::uint32_t least, std::uint32_t most) {
  for (std::uint32_t row_bytes = least; row_bytes <= most; row_bytes *= 2) {
    const Graph graph = trial_graph(row_bytes <= 1024 ? 150 : 9, row_bytes);
    for (const CounterTraits& counter : all_counters) {
      expect_agreement(graph, {.counter = counter.type,
                               .row_bytes = row_bytes,
                               .seed = row_bytes,
                               .most_rounds = row_bytes <= 1024 ? 99U : 3U});
    }
  }
}

/// Every other node points to node 0, which points to the first few.
Graph star(Node spokes) {
  std::vector<Node> sources{0, 0, 0};
  std::vector<Node> targets{1, 2, 3};
  for (Node spoke = 1; spoke <= spokes; ++spoke) {
    sources.push_back(spoke);
    targets.push_back(0);
  }
  return Graph::from_arcs(spokes + 1, sources, targets);
}

}  // namespace

TEST_CASE("every counter agrees with the CPU on rows of up to 1 KiB") {
  if (have_gpu()) sweep_row_sizes(16, 1024);
}

TEST_CASE("every counter agrees with the CPU on wider rows", "[slow]") {
  if (have_gpu()) sweep_row_sizes(2048, 65536);
}

TEST_CASE("rows that settle agree with the CPU, in one slice or in two", "[slow]") {
  if (!have_gpu()) return;
  expect_agreement(trial_graph(700, 1), {.counter = strata, .row_bytes = 64, .resume_after = 2});
  expect_agreement(trial_graph(1500, 2), {.counter = strata, .row_bytes = 1024, .most_rounds = 4});
}

TEST_CASE("empty graphs and sizes around a warp or a block agree with the CPU") {
  if (!have_gpu()) return;
  for (const CounterTraits& counter : all_counters) {
    for (const Node nodes : {0, 1, 70}) {
      expect_agreement(Graph::from_arcs(nodes, {}, {}), {.counter = counter.type, .row_bytes = 32});
    }
  }
  for (const Node nodes : {2, 3, 31, 32, 33, 63, 65, 255, 257}) {
    expect_agreement(trial_graph(nodes, nodes),
                     {.counter = all_counters[nodes % all_counters.size()].type, .row_bytes = 32});
  }
}

TEST_CASE("lists at the edges of the bins and of a hub's pieces agree with the CPU") {
  if (!have_gpu()) return;
  // With a bit for every spoke, no arc can be lost unseen.
  for (const Node spokes : {16, 17}) expect_agreement(star(spokes), {.counter = exact, .row_bytes = 16});
  for (const Node spokes : {128, 129, 1024, 1025, 2048, 2049}) {
    expect_agreement(star(spokes), {.counter = exact, .row_bytes = 512});
  }
  expect_agreement(star(1100), {.counter = hll, .row_bytes = 64});
  expect_agreement(star(1100), {.counter = deck, .row_bytes = 1024});
}

TEST_CASE("a hub that many blocks share agrees with the CPU", "[slow]") {
  if (!have_gpu()) return;
  for (const CounterType kind : {hll, deck}) expect_agreement(star(70'001), {.counter = kind, .row_bytes = 16});
}

TEST_CASE("node weights and arrivals agree with the CPU") {
  if (!have_gpu()) return;
  const Graph graph = trial_graph(200, 1);
  for (const std::uint32_t row_bytes : {16, 1024}) {
    expect_agreement(graph, {.counter = hll, .row_bytes = row_bytes, .heaviest = heavy});
    expect_agreement(graph, {.counter = exact, .row_bytes = row_bytes, .heaviest = heavy, .seed = 1});
    expect_agreement(graph, {.counter = exact, .row_bytes = row_bytes, .arrivals = true});
  }
  expect_agreement(graph, {.counter = hll, .row_bytes = 32, .heaviest = 100});
  for (const CounterType counter : {CounterType::strata, CounterType::deck}) {
    for (const bool twins : {false, true})
      expect_agreement(
          graph, {.counter = counter, .row_bytes = 16, .heaviest = 100, .anchored = true, .twins = twins});
  }
}

TEST_CASE("more sources than a block counts by itself agree with the CPU", "[slow]") {
  if (!have_gpu()) return;
  const Graph graph = star(4300);
  expect_agreement(graph, {.counter = exact, .row_bytes = 1024, .heaviest = 9, .arrivals = true});
  expect_agreement(graph, {.counter = exact, .row_bytes = 1024, .heaviest = 9});
}

TEST_CASE("a run resumes after an odd and an even round") {
  if (!have_gpu()) return;
  const Graph graph = trial_graph(300, 2);
  for (const std::uint64_t round : {1, 2, 5}) {
    expect_agreement(graph, {.counter = deck, .row_bytes = 32, .resume_after = round});
  }
  expect_agreement(graph, {.counter = exact, .row_bytes = 16, .heaviest = 9, .seed = 1, .resume_after = 2},
                   all_streamed);
}

TEST_CASE("long runs of sparse rounds agree with the CPU") {
  if (!have_gpu()) return;
  const Graph graph = generate(Barbell{.clique = 20, .path = 25});
  expect_agreement(graph, {.counter = exact, .row_bytes = 16});
  expect_agreement(generate(Barbell{.clique = 60, .path = 9}), {.counter = hll, .row_bytes = 16}, all_streamed);
}

TEST_CASE("rounds in batches and with full rows skipped agree with the CPU") {
  if (!have_gpu()) return;
  const Graph graph = generate(Barbell{.clique = 12, .path = 20});
  for (const CounterTraits& counter : all_counters) {
    const cuda::Limits limits{.ceiling_degree = 0};
    expect_agreement(graph, {.counter = counter.type, .row_bytes = 16, .resume_after = 11, .ahead = true},
                     limits);
    expect_agreement(trial_graph(90, 5), {.counter = counter.type, .row_bytes = 512, .ahead = true}, limits);
  }
  expect_agreement(graph, {.counter = exact, .row_bytes = 16, .heaviest = 9, .arrivals = true, .ahead = true});
}

TEST_CASE("streamed arcs agree with the CPU, plain or packed") {
  if (!have_gpu()) return;
  const Graph graph = trial_graph(1300, 3);
  expect_agreement(graph, {.counter = deck, .row_bytes = 32}, all_streamed);
  expect_agreement(graph, {.counter = exact, .row_bytes = 16, .arrivals = true},
                   {.chunk_arcs = 1, .kept_arcs = 3000});
  const Lists predecessors = packed(graph.data().in);
  const Lists successors = packed(graph.data().out);
  for (const cuda::Limits limits : {all_streamed, cuda::Limits{.chunk_arcs = 1}}) {
    CHECK(compare_balls(predecessors, successors, {.counter = hll, .row_bytes = 16, .heaviest = 99},
                        on_gpu(limits)) == no_difference);
  }
}

TEST_CASE("full warps and chunks of many parts agree with the CPU", "[slow]") {
  if (!have_gpu()) return;
  const Graph graph = generate(Kronecker{.scale = 14, .degree = 6});
  expect_agreement(graph, {.counter = deck, .row_bytes = 64},
                   {.chunk_arcs = 1U << 16U, .kept_arcs = 1U << 16U});
}

TEST_CASE("a round makes one union for each arc out of a changed sender") {
  if (!have_gpu()) return;
  const Graph graph = trial_graph(1200, 4);
  const Roles roles(graph.data().in, graph.data().out);
  const BallSetup setup(graph.data().in, graph.data().out, roles, hll, 16);
  for (const cuda::Limits limits : {all_streamed, cuda::Limits{}}) {
    const ScoreColumns scores(graph.nodes(), 0, false);
    const auto balls = on_gpu(limits)(setup.problem(scores.view()));
    balls->start({});
    for (std::uint64_t number = 1, live_arcs = graph.arcs(); live_arcs > 0; ++number) {
      REQUIRE(balls->round({number}).unions == live_arcs);
      live_arcs = 0;
      for (const Node sender : balls->modified_senders()) live_arcs += graph.data().out.degree(sender);
    }
  }
}

TEST_CASE("renumbered senders and a second run agree with the naive loop") {
  if (!have_gpu()) return;
  constexpr Node nodes = 100;
  const Arcs arcs = random_arcs(nodes, 400, 4);
  const Lists predecessors = make_lists(nodes, arcs, true);
  const Lists successors = make_lists(nodes, arcs);
  const Roles roles(predecessors, successors);
  std::vector<Node> numbers(roles.layout().senders.size);
  for (std::size_t index = 0; index < numbers.size(); ++index)
    numbers[index] = static_cast<Node>(numbers.size() - 1 - index);

  const BallSetup setup(predecessors, successors, roles, deck, 32);
  const ScoreColumns scores(nodes, 1, false);
  BallProblem problem = setup.problem(scores.view());
  problem.sender_numbers = numbers;
  const auto balls = on_gpu()(problem);
  std::vector<double> harmonic(nodes);
  // The first run is cut short, and leaves modified rows behind.
  for (const std::uint64_t rounds : {3, 6}) {
    NaiveBalls naive(problem, {rounds});
    balls->start({rounds});
    for (std::uint64_t number = 1; number <= rounds; ++number) {
      const std::uint64_t modified = balls->round({number, {1 / static_cast<double>(number)}}).modified;
      REQUIRE(modified == naive.round());
      std::vector<std::uint8_t> rows(naive.holders().size() * 16);
      balls->read_rows(naive.holders(), rows);
      REQUIRE((rows == naive.rows()));
    }
    for (Node node = 0; node < nodes; ++node) harmonic[node] += naive.harmonic[node];
  }
  balls->pull_scores();
  for (Node node = 0; node < nodes; ++node)
    REQUIRE(scores.view().sums[0][node] == Approx(harmonic[node]).epsilon(1e-9));
}

}  // namespace hyperball::test
