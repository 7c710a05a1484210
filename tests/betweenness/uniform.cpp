// Betweenness from a uniform sample: its scale, its bias, its standard errors, and when adaptive sampling
// stops.
#include <algorithm>
#include <cmath>
#include <limits>

#include "host/betweenness/betweenness.hpp"
#include "hyperball/error.hpp"
#include "tests/betweenness/naive.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

CentralityOptions sampling(std::uint64_t samples, std::uint64_t seed = 0) {
  CentralityOptions options;
  options.betweenness.samples = samples;
  options.betweenness.uniform = true;
  options.balls.seed = seed;
  return options;
}

/// The variance of n - 1 times the mean of a node's dependencies, over samples of `samples` of all n nodes.
double sampling_variance(const std::vector<std::vector<double>>& dependency, Node v, double samples) {
  const auto others = static_cast<double>(dependency.size() - 1);
  double sum = 0;
  double squares = 0;
  for (const std::vector<double>& row : dependency) {
    sum += row[v];
    squares += row[v] * row[v];
  }
  const double spread = (squares - sum * sum / others) / (others - 1);
  const auto given = [&](double size) { return others * (others - size) * spread / size; };
  const double drawn = samples / (others + 1);
  return drawn * given(std::max(1.0, samples - 1)) + (1 - drawn) * given(samples);
}

}  // namespace

TEST_CASE("sampling every node is exact") {
  const Graph graph = uniform_arcs(50, 150, 1).build();
  for (const std::uint64_t samples : {50, 1000}) {
    const std::vector<Column> columns = betweenness_of(graph, sampling(samples, 5));
    CHECK(largest_difference(columns.at(0).values, betweenness_of(graph)[0].values) < 1e-11);
    CHECK(columns.at(1).name == "betweenness_se");
    CHECK(columns.at(1).values == std::vector<double>(50));
  }
}

TEST_CASE("the centre of a star scores 10, or 1 when normalised, from any sample") {
  const Graph star = arcs_from_text("0-1 0-2 0-3 0-4 0-5").build();
  for (std::uint64_t trial = 0; trial < 120; ++trial) {
    CentralityOptions options = sampling(1 + trial % 6, trial);
    options.normalize = trial >= 60;
    CAPTURE(trial);
    CHECK(betweenness_of(star, options)[0].values ==
          std::vector<double>{options.normalize ? 1.0 : 10.0, 0, 0, 0, 0, 0});
  }
}

TEST_CASE("estimates and their variances are unbiased over seeds") {
  constexpr std::uint64_t seeds = 3000;
  const ArcGraph arcs = uniform_arcs(12, 40, 2);
  const Graph graph = arcs.build();
  const auto dependency = naive_scores(arcs).dependencies;
  const std::vector<double> exact = naive_betweenness(arcs);
  Context context;
  context.threads = 1;
  for (const std::uint64_t samples : {1, 5}) {
    std::vector<double> mean(arcs.nodes);
    std::vector<double> variance(arcs.nodes);
    std::vector<double> variance_squared(arcs.nodes);
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
      const std::vector<Column> columns = betweenness_of(graph, sampling(samples, seed), context);
      for (Node v = 0; v < arcs.nodes; ++v) {
        mean[v] += columns[0].values[v] / seeds;
        variance[v] += std::pow(columns[1].values[v], 2) / seeds;
        variance_squared[v] += std::pow(columns[1].values[v], 4) / seeds;
      }
    }
    // Each of these 36 checks allows 4.5 standard errors, so that one seed range in 4,000 would fail.
    for (Node v = 0; v < arcs.nodes; ++v) {
      CAPTURE(samples, v);
      const double expected = sampling_variance(dependency, v, static_cast<double>(samples));
      CHECK(std::abs(mean[v] - exact[v]) <= 4.5 * std::sqrt(expected / seeds) + 1e-9);
      if (samples == 1) continue;
      CHECK(std::abs(variance[v] - expected) <=
            4.5 * std::sqrt((variance_squared[v] - variance[v] * variance[v]) / seeds) + 1e-9);
    }
  }
}

TEST_CASE("adaptive sampling stops when more than --top nodes stand out, or at --samples") {
  // Two stars with their centres joined. A source adds about n or n / 2 to each centre, and nothing elsewhere.
  ArcGraph arcs = arcs_from_text("0-1", 400);
  for (Node v = 2; v < arcs.nodes; ++v) arcs.add_edge(v % 2, v);
  const Graph graph = arcs.build();
  const auto sources_for = [&](double adaptive, std::uint64_t top) {
    CentralityOptions options = sampling(300);
    options.betweenness.adaptive = adaptive;
    options.top = top;
    RunRecord record;
    const auto columns = betweenness(graph, {"betweenness", false, false, {HUGE_VAL}}, options, {}, record);
    const std::uint64_t sources = std::stoull(record.details.at(0).substr(std::string("betweenness: ").size()));
    CHECK(largest_difference(columns[0].values, betweenness_of(graph, sampling(sources))[0].values) < 1e-8);
    return sources;
  };
  CHECK(sources_for(2, 1) == 16);
  const std::uint64_t sources = sources_for(60, 1);
  CHECK((sources > 60 && sources <= 128));
  CHECK(sources_for(2, 2) == 300);
}

TEST_CASE("wrong sampling options are refused") {
  CHECK_THROWS_AS(check_betweenness(sampling(0)), UsageError);
  CentralityOptions options;
  options.betweenness.uniform = true;
  CHECK_THROWS_WITH(check_betweenness(options), mentions("needs `samples`"));
  options.betweenness.adaptive = 5;
  CHECK_THROWS_WITH(check_betweenness(options), mentions("needs `top`"));
  options.top = 10;
  for (const double bad : {0.0, -1.0, std::numeric_limits<double>::quiet_NaN()}) {
    options.betweenness.adaptive = bad;
    CHECK_THROWS_WITH(check_betweenness(options), mentions("`adaptive` must be"));
  }
}

}  // namespace hyperball::test
