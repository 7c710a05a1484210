// Estimates and their standard errors against exact results, over many seeds.
#include <cmath>

#include "hyperball/distances.hpp"
#include "hyperball/files.hpp"
#include "hyperball/generate.hpp"
#include "kernels/common/random.hpp"
#include "tests/support/arc_lists.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/data.hpp"

namespace hyperball::test {
namespace {

Table exact_table(const Graph& graph, CentralityOptions options) {
  options.balls = {};
  options.balls.counter = CounterType::exact;
  return centrality(graph, options).table;
}

/// Over 20 seeds. Adds to `typical` the mean of what the runs say of themselves.
double mean_harmonic_error(const Graph& graph, CounterType counter, double* typical = nullptr) {
  CentralityOptions options;
  const std::vector<double> truth = exact_table(graph, options)["harmonic"];
  options.balls.counter = counter;
  double sum = 0;
  double count = 0;
  for (options.balls.seed = 0; options.balls.seed < 20; ++options.balls.seed) {
    const CentralityResult result = centrality(graph, options);
    const std::vector<double>& found = result.table["harmonic"];
    if (typical != nullptr) *typical += result.record.typical_error.value_or(0) / 20;
    for (std::size_t i = 0; i < truth.size(); ++i) {
      sum += truth[i] > 0 ? std::abs(found[i] / truth[i] - 1) : 0;
      count += truth[i] > 0 ? 1 : 0;
    }
  }
  return sum / count;
}

TEST_CASE("harmonic centrality is as accurate as the counters promise", "[slow]") {
  // The mean of |error| is at most its deviation.
  const Graph social = generate(Kronecker{.scale = 12});
  CHECK(mean_harmonic_error(social, CounterType::deck) <= 1.15 / std::sqrt(512));
  CHECK(mean_harmonic_error(social, CounterType::hll) <= 1.06 / std::sqrt(256));
}

TEST_CASE("harmonic centrality is as accurate on public graphs as the manual says", "[slow]") {
  if (!have_data()) return;
  const std::pair<const char*, double> deck_errors[] = {{"wiki-Vote.txt", 0.011},
                                                        {"astro-ph.graph", 0.0086},
                                                        {"PGPgiantcompo.graph", 0.0042},
                                                        {"power.graph", 0.0047}};
  for (const auto& [file, expected] : deck_errors) {
    CAPTURE(file);
    const Graph graph = load_graph({data_path(file)});
    CHECK(mean_harmonic_error(graph, CounterType::deck) <= expected * 1.25);
    CHECK(mean_harmonic_error(graph, CounterType::hll) <= 1.06 / std::sqrt(256));
  }
}

static void check_strata_against_deck(const Graph& graph) {
  CAPTURE(graph.nodes());
  double typical[2] = {};
  const double errors[] = {mean_harmonic_error(graph, CounterType::strata, &typical[0]),
                           mean_harmonic_error(graph, CounterType::deck, &typical[1])};
  CHECK(errors[0] <= 0.55 * errors[1]);
  // A deviation from pairs of strata is that of strata twice as large, or up to twice the true one.
  for (const int i : {0, 1}) CHECK(typical[i] / errors[i] == Approx(1.35).margin(0.65));
}

TEST_CASE("strata has well under deck's error on social graphs and meshes, and both know their own", "[slow]") {
  check_strata_against_deck(generate(Kronecker{.scale = 12}));
  check_strata_against_deck(generate(Grid{60}));
}

TEST_CASE("strata has well under deck's error on public graphs too", "[slow]") {
  if (!have_data()) return;
  for (const char* file : {"wiki-Vote.txt", "PGPgiantcompo.graph", "power.graph"})
    check_strata_against_deck(load_graph({data_path(file)}));
}

TEST_CASE("strata is as good as deck where no order helps", "[slow]") {
  // Arcs from one layer to the next at random: balls of every size, which lie anywhere. And a shallow tree.
  constexpr Node nodes = 12000;
  std::vector<Node> sources;
  std::vector<Node> targets;
  std::vector<Node> parents;
  std::vector<Node> children;
  for (Node node = 2000; node < nodes; ++node) {
    for (std::uint64_t arc = 0; arc < 4; ++arc) {
      sources.push_back(static_cast<Node>(node / 2000 * 2000 - 1 - draw(arc, node) % 2000));
      targets.push_back(node);
    }
    parents.push_back(node % 2 == 0 ? node / 3 : node - 1500);
    children.push_back(node);
  }
  for (const Graph& graph :
       {Graph::from_arcs(nodes, sources, targets), Graph::from_arcs(nodes, parents, children)})
    CHECK(mean_harmonic_error(graph, CounterType::strata) <=
          1.1 * mean_harmonic_error(graph, CounterType::deck));
}

/// The share of nodes, over many seeds, whose 95% interval from 8 runs holds the truth. Nodes whose scores come
/// out exact in every run are left out, since they cannot miss.
void check_coverage(const Graph& graph, CounterType counter, std::uint32_t registers) {
  constexpr double student = 2.365;
  CentralityOptions options;
  options.measures = {Measure::harmonic, Measure::mean_distance};
  const Table truth = exact_table(graph, options);
  options.balls.counter = counter;
  options.balls.registers = registers;
  options.balls.runs = 8;
  double covered[2] = {};
  double cases[2] = {};
  for (options.balls.seed = 0; options.balls.seed < 60; ++options.balls.seed) {
    const Table found = centrality(graph, options).table;
    for (std::size_t m = 0; m < 2; ++m) {
      for (std::size_t i = 0; i < truth.rows(); ++i) {
        const double error = std::abs(found.columns[2 * m].values[i] - truth.columns[m].values[i]);
        if (error < 1e-9) continue;
        covered[m] += error <= student * found.columns[2 * m + 1].values[i] ? 1 : 0;
        ++cases[m];
      }
    }
  }
  for (std::size_t m = 0; m < 2; ++m) {
    CAPTURE(graph.nodes(), counter, m);
    // The nodes of a run err together, so the seeds are the sample: three of its deviations are 0.085.
    CHECK(covered[m] / cases[m] >= 0.95 - 3 * std::sqrt(0.95 * 0.05 / 60));
    CHECK(covered[m] / cases[m] < 0.999);
  }
}

TEST_CASE("intervals cover the true scores", "[slow]") {
  check_coverage(generate(Grid{32}), CounterType::strata, 64);
  check_coverage(generate(Kronecker{11, 4, 1}), CounterType::strata, 64);
  check_coverage(generate(Grid{32}), CounterType::deck, 128);
  check_coverage(generate(Kronecker{11, 4, 1}), CounterType::deck, 128);
  check_coverage(generate(Kronecker{11, 4, 1}), CounterType::hll, 64);
}

TEST_CASE("the jackknife's errors match the spread of the statistics over seeds", "[slow]") {
  const Graph graph = generate(Grid{16});
  const DistancesResult truth = distances(graph);
  DistancesOptions options;
  options.balls.counter = CounterType::hll;
  options.balls.registers = 32;
  options.balls.runs = 6;
  constexpr int seeds = 40;
  double squares = 0;
  double variances = 0;
  int inside = 0;
  for (options.balls.seed = 0; options.balls.seed < seeds; ++options.balls.seed) {
    const DistancesResult found = distances(graph, options);
    squares += std::pow(found.average_distance.value - truth.average_distance.value, 2);
    variances += std::pow(found.average_distance.standard_error.value(), 2);
    const auto [below, above] = found.effective_diameter_interval.value();
    const double effective = truth.effective_diameter.value;
    inside += static_cast<double>(below) <= effective && effective <= static_cast<double>(above) ? 1 : 0;
  }
  // A mean of 40 squares has a relative deviation of sqrt(2 / 40).
  CHECK(squares / variances == Approx(1).margin(3 * std::sqrt(2.0 / seeds)));
  CHECK(inside >= 34);
}

}  // namespace
TEST_CASE("intervals of tiny balls hold the truth though their runs agree") {
  // Paths of six nodes, whose last node has the harmonic number of 5.
  ArcGraph paths{6000, {}};
  for (Node v = 0; v < paths.nodes; ++v) {
    if (v % 6 > 0) paths.arcs.push_back({v - 1, v});
  }
  CentralityOptions options;
  options.balls.counter = CounterType::strata;
  options.balls.runs = 6;
  const Table table = centrality(paths.build(), options).table;
  unsigned covered = 0;
  for (Node v = 5; v < paths.nodes; v += 6) {
    covered += std::abs(table["harmonic"][v] - 137.0 / 60) <= 2.571 * table["harmonic_se"][v] ? 1 : 0;
    CHECK(table["harmonic_se"][v - 4] == 0);
  }
  CHECK(covered >= 950 - 3 * std::sqrt(1000 * 0.95 * 0.05));
}

}  // namespace hyperball::test
