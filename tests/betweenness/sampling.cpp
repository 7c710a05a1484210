// The stratified estimate: its bias, its standard errors, and when `error` and `refine` stop adding sources.
#include <map>
#include <set>

#include "host/betweenness/goal.hpp"
#include "host/betweenness/strata.hpp"
#include "kernels/common/random.hpp"
#include "tests/betweenness/naive.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

CentralityOptions stratified(std::optional<std::uint64_t> samples, std::uint64_t seed = 0) {
  CentralityOptions options = options_for(Measure::betweenness);
  options.betweenness.samples = samples;
  options.balls.seed = seed;
  return options;
}

/// Each node joins two earlier ones, which it picks by their degrees.
ArcGraph preferential_arcs(Node nodes, std::uint64_t seed) {
  ArcGraph graph = arcs_from_text("0-1 1-2 0-2");
  for (; graph.nodes < nodes; ++graph.nodes) {
    std::set<Node> ends;
    for (const std::uint64_t i : {0, 1})
      ends.insert(graph.arcs[draw(seed, 2 * graph.nodes + i) % graph.arcs.size()].target);
    for (const Node end : ends) graph.add_edge(graph.nodes, end);
  }
  return graph;
}

}  // namespace

TEST_CASE("the mean over all choices of sources is exact") {
  // The folded graphs have one stratum each way, of an even number of nodes that weigh the same. So all choices
  // are as likely.
  struct Case {
    std::string text;
    bool lengths;
    std::uint64_t samples;
    std::size_t choices;
  };
  for (const auto& [text, lengths, samples, choices] :
       {Case{"0-1 1-2 2-3 3-4 4-5 5-6 6-7 7-0 0-2 1-5", false, 2, 28},
        Case{"0-1 1-2 2-3 3-4 4-5 5-0 1-4 0-6 1-7 2-8 3-9 4-10 5-11", true, 2, 15},
        Case{"0>1 1>2 2>3 3>4 4>5 5>0 0>2 4>1", true, 4, 225}}) {
    ArcGraph arcs = arcs_from_text(text);
    for (WeightedArc& arc : arcs.arcs) arc.weight = to_double(1 + arc.source * arc.target % 7);
    const Graph graph = arcs.build();
    Context context;
    context.threads = 1;
    const auto scores = [&, by_length = lengths](Measure measure, std::optional<std::uint64_t> count,
                                                 std::uint64_t seed) {
      CentralityOptions options = stratified(count, seed);
      options.measures = {measure};
      options.balls.lengths = by_length;
      return centrality(graph, options, context).table.columns[0].values;
    };
    // The scores of the edges tell the choices apart.
    std::map<std::vector<long>, std::uint64_t> seeds;
    for (std::uint64_t seed = 0; seeds.size() < choices && seed < 20 * choices; ++seed) {
      std::vector<long> rounded;
      for (const double score : scores(Measure::edge_betweenness, samples, seed))
        rounded.push_back(std::lround(score * 1e3 + 0.1));
      seeds.emplace(rounded, seed);
    }
    CAPTURE(text);
    REQUIRE(seeds.size() == choices);
    for (const Measure measure : {Measure::betweenness, Measure::edge_betweenness}) {
      const std::vector<double> exact = scores(measure, std::nullopt, 0);
      std::vector<double> mean(exact.size());
      for (const auto& [rounded, seed] : seeds) {
        const std::vector<double> estimate = scores(measure, samples, seed);
        for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += estimate[i] / to_double(choices);
      }
      CHECK(largest_difference(mean, exact) < 1e-11);
    }
  }
}

TEST_CASE("a draw from unequal weights, and its estimate of variance, are unbiased", "[slow]") {
  constexpr Node nodes = 23;
  constexpr std::uint64_t keys = 20'000;
  PairGraph graph;
  std::vector<Node> order;
  std::vector<double> values;
  double total = 0;
  for (Node node = 0; node < nodes; ++node) {
    graph.weights.push_back({node == 5 ? 100 : to_double(1 + node % 4), 1});
    order.push_back(node);
    values.push_back(to_double(draw(1, node) % 10));
    total += graph.weights[node].source * values[node];
  }
  const Graph built = ArcGraph{nodes, {}}.build();
  graph.successors = built.data().out;
  for (const std::size_t count : {2, 7, 10, 22}) {
    // Each has the mean 0: the error, and its square less the estimate of that.
    std::array<double, 2> sums{};
    std::array<double, 2> squares{};
    std::size_t wrong_draws = 0;
    for (std::uint64_t key = 0; key < keys; ++key) {
      const std::vector<Source> sources = draw_sources(graph, order, count, mix(key));
      double error = -total;
      double variance = 0;
      std::uint32_t drawn = 0;
      for (std::size_t i = 0; i < sources.size(); ++i) {
        error += sources[i].weight * values[sources[i].node];
        if (i % 2 == 1)
          variance +=
              std::pow(sources[i].contrast * (values[sources[i].node] - values[sources[i - 1].node]), 2);
        drawn |= 1U << sources[i].node;
      }
      wrong_draws +=
          std::popcount(drawn) != static_cast<int>(count) || (count > 2 && (drawn & 32U) == 0) ? 1 : 0;
      for (const auto& [i, term] : {std::pair(0, error), std::pair(1, error * error - variance)}) {
        sums[i] += term;
        squares[i] += term * term;
      }
    }
    CAPTURE(count);
    CHECK(wrong_draws == 0);
    for (const int i : {0, 1}) CHECK(std::abs(sums[i]) <= 4.5 * std::sqrt(squares[i]));
  }
}

TEST_CASE("as many samples as nodes are exact") {
  const Graph graph = uniform_arcs(50, 150, 1).build();
  for (const std::uint64_t samples : {50, 1000}) {
    const CentralityResult result = centrality(graph, stratified(samples, 5));
    CHECK(result.table["betweenness"] == betweenness_of(graph)[0].values);
    CHECK(result.table["betweenness_se"] == std::vector<double>(50));
    CHECK(result.record.details == std::vector<std::string>{"betweenness: exact"});
  }
}

TEST_CASE("intervals hold, and the error is below a uniform sample's", "[slow]") {
  constexpr std::uint64_t seeds = 30;
  constexpr std::size_t rows = 200;
  const Graph graph = preferential_arcs(2000, 3).build();
  for (const Measure measure : {Measure::betweenness, Measure::edge_betweenness}) {
    const std::vector<double> exact = betweenness_of(graph, options_for(measure))[0].values;
    double held = 0;
    std::array<double, 2> errors{};
    for (std::uint64_t trial = 0; trial < 2 * seeds; ++trial) {
      CentralityOptions options = stratified(100, trial / 2);
      options.measures = {measure};
      options.betweenness.uniform = trial % 2 == 1;
      const std::vector<Column> found = betweenness_of(graph, options);
      for (const std::size_t row : best_positions(exact, false, rows)) {
        const double error = std::abs(found[0].values[row] - exact[row]);
        errors[trial % 2] += error / exact[row];
        held += trial % 2 == 0 && error <= 1.96 * found[1].values[row] ? 1 : 0;
      }
    }
    // Three standard deviations below 95%, if the rows of a sample are worth ten independent ones.
    CHECK(held / (seeds * rows) > 0.95 - 3 * std::sqrt(0.95 * 0.05 / (10 * seeds)));
    CHECK(errors[0] < errors[1]);
  }
}

TEST_CASE("`error` and `refine` add sources until they are met", "[slow]") {
  const Graph graph = preferential_arcs(6000, 4).build();
  CentralityOptions options = stratified(std::nullopt);
  options.top = 3;
  const Table exact = centrality(graph, options).table;
  options.balls.error = 0.02;
  const CentralityResult result = centrality(graph, options);
  double mean = 0;
  for (std::size_t row = 0; row < 3; ++row) {
    const double error = result.table["betweenness_se"][row];
    mean += error / result.table["betweenness"][row] / 3;
    CHECK(std::abs(result.table["betweenness"][row] - exact["betweenness"][row]) < 4.5 * error);
  }
  CHECK(mean <= 0.02);
  CHECK(result.record.samples_error.value() == Approx(mean));
  CHECK((result.record.samples > 256 && result.record.samples < 3000));

  options.balls.error.reset();
  options.refine = true;
  const CentralityResult refined = centrality(graph, options);
  CHECK(std::set(refined.table.nodes->begin(), refined.table.nodes->end()) ==
        std::set(exact.nodes->begin(), exact.nodes->end()));
  CHECK_THAT(refined.record.details.at(0), mentions("the best 3 are apart") && !mentions("exact"));

  // Beside another measure it stays exact without `samples`, and starts from them.
  options.measures = {Measure::betweenness, Measure::harmonic};
  options.balls.error = 0.5;
  CHECK(centrality(graph, options).table["betweenness"] == exact["betweenness"]);
  options.betweenness.samples = 2000;
  CHECK(centrality(graph, options).record.samples == 2000);
}

TEST_CASE("a row that the sample misses is not taken for known") {
  // A star, whose centre has a closed form, and a ring that few samples find among the triangles.
  ArcGraph arcs = arcs_from_text("0-1 0-2 0-3 4-5 5-6 6-7 7-8 8-9 9-10 10-11 11-4");
  for (; arcs.nodes < 6000; arcs.nodes += 3) {
    for (const Node i : {0, 1, 2}) arcs.add_edge(arcs.nodes + i, arcs.nodes + (i + 1) % 3);
  }
  const Graph graph = arcs.build();
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    CentralityOptions options = stratified(std::nullopt, seed);
    options.balls.lengths = true;
    options.top = 1;
    options.refine = true;
    CHECK(centrality(graph, options).table["betweenness"][0] == 4.5);
    options.refine = false;
    options.balls.error = 0.05;
    options.nodes = {4};
    CHECK(centrality(graph, options).table["betweenness"][0] == 4.5);
  }
}

TEST_CASE("a radius is sampled even if the column without one folds to exact scores") {
  ArcGraph arcs = arcs_from_text("0-1 1-2 2-0");
  for (; arcs.nodes < 200; ++arcs.nodes) arcs.add_edge(arcs.nodes, arcs.nodes / 2);
  CentralityOptions options = stratified(20);
  options.radii = {HUGE_VAL, 4};
  const CentralityResult result = centrality(arcs.build(), options);
  CHECK(result.record.samples == 20);
  CHECK(std::ranges::max(result.table["betweenness_se"]) == 0);
  CHECK(result.record.samples_error.value() > 0);
}

TEST_CASE("`refine` says which places are tied, and why it stops") {
  CentralityOptions options = stratified(std::nullopt);
  options.top = 2;
  options.refine = true;
  const SampleGoal goal(options);
  const auto check = [&](std::vector<double> values, double error, double growth, const char* verdict) {
    Estimates scores(values.size(), error > 0);
    for (std::size_t i = 0; i < values.size(); ++i) scores.set(i, {values[i], error});
    CHECK(goal.growth(scores) == growth);
    if (growth == 1) CHECK_THAT(goal.verdict(scores), mentions(verdict));
  };
  check({50, 100, 101, 96}, 1, 1, "the best 2 are apart");
  check({50, 100, 101, 96.2}, 1, 2, "");
  check({0, 100, 0, 0}, 1, 2, "");
  check({50, 100, 200, 100, 100}, 1, 1, "places 2 to 4 are still tied; sampling stopped because every source");
  check({50, 100, 100.3, 99.9}, 0.2, 1,
        "places 1 to 3 are still tied; sampling stopped because their standard");
  check({50, 100, 200, 100}, 0, 1, "places 2 to 3 are tied, since their exact scores are equal");

  Estimates missed(4, true);
  missed.set(3, {0, 5});
  CHECK(goal.error_of(missed) == 1);

  std::string notice;
  Context context;
  context.on_notice = [&](std::string_view line) { notice = line; };
  centrality(arcs_from_text("0-1 1-2 2-3 3-4").build(), options, context);
  CHECK_THAT(notice, mentions("places 2 to 3 are tied"));
}

}  // namespace hyperball::test
