// Merged twins, exact small balls, shared bits and staggered sources, against a plain search from each node.
#include <cmath>
#include <map>
#include <numeric>

#include "hyperball/distances.hpp"
#include "hyperball/plan.hpp"
#include "kernels/common/random.hpp"
#include "tests/support/arc_lists.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/data.hpp"

namespace hyperball::test {
namespace {

std::vector<std::vector<Node>> predecessors_in(const ArcGraph& graph) {
  std::vector<std::vector<Node>> lists(graph.nodes);
  for (const WeightedArc& arc : graph.arcs) {
    if (arc.source != arc.target) lists[arc.target].push_back(arc.source);
  }
  return lists;
}

struct PlainSearches {
  PlainSearches(const ArcGraph& graph, const BallOptions& options) {
    const auto lists = predecessors_in(graph);
    std::vector<Node> last_seen_from(graph.nodes, graph.nodes);
    for (Node node = 0; node < graph.nodes; ++node) {
      for (std::vector<double>* column : {&harmonic, &distance_sum, &eccentricity, &others})
        column->push_back(0);
      std::vector<std::pair<Node, std::uint64_t>> queue{{node, 0}};
      last_seen_from[node] = node;
      for (std::size_t head = 0; head < queue.size(); ++head) {
        const std::uint64_t distance = queue[head].second + 1;
        if (distance > options.max_distance.value_or(distance)) break;
        for (const Node further : lists[queue[head].first]) {
          if (std::exchange(last_seen_from[further], node) == node) continue;
          queue.emplace_back(further, distance);
          note(options.node_weights.empty() ? 1 : static_cast<double>(options.node_weights[further]), distance);
        }
      }
    }
  }

  void note(double weight, std::uint64_t distance) {
    harmonic.back() += weight / static_cast<double>(distance);
    distance_sum.back() += weight * static_cast<double>(distance);
    eccentricity.back() = static_cast<double>(distance);
    ++others.back();
    pairs.resize(std::max<std::size_t>(pairs.size(), distance));
    pairs[distance - 1] += weight;
  }

  void check_scores(const Table& table) const {
    CHECK(largest_difference(table["harmonic"], harmonic) < 1e-9);
    CHECK(largest_difference(table["distance_sum"], distance_sum) == 0);
    CHECK(largest_difference(table["eccentricity"], eccentricity) == 0);
  }

  void check(const Survey& found) const {
    check_scores(found.centrality.table);
    const std::vector<double>& within = found.distances.neighbourhood_function;
    std::vector<double> steps(within.size());
    std::adjacent_difference(within.begin(), within.end(), steps.begin());
    CHECK(std::vector(steps.begin() + 1, steps.end()) == pairs);
    CHECK(found.distances.diameter_exact);
  }

  std::vector<double> harmonic;
  std::vector<double> distance_sum;
  std::vector<double> eccentricity;
  std::vector<double> others;
  std::vector<double> pairs;
};

CentralityOptions three_measures(CounterType counter = CounterType::automatic) {
  CentralityOptions options;
  options.measures = {Measure::harmonic, Measure::distance_sum, Measure::eccentricity};
  options.balls.counter = counter;
  return options;
}

/// The nodes that need no row of their own, with closed twins first and at most 1,024 to a group.
std::uint64_t later_twins(const ArcGraph& graph) {
  std::vector<std::vector<Node>> lists = predecessors_in(graph);
  std::uint64_t spared = 0;
  for (const bool closed : {true, false}) {
    std::map<std::vector<Node>, std::vector<Node>> classes;
    for (Node node = 0; node < graph.nodes; ++node) {
      std::vector<Node> key = lists[node];
      if (closed) key.push_back(node);
      std::ranges::sort(key);
      if (!lists[node].empty()) classes[key].push_back(node);
    }
    for (const auto& [key, nodes] : classes) {
      spared += nodes.size() - (nodes.size() + 1023) / 1024;
      for (std::size_t i = 0; nodes.size() > 1 && i < nodes.size(); ++i) lists[nodes[i]].clear();
    }
  }
  return spared;
}

/// With so many isolated nodes that `auto` no longer takes the exact counter for its size.
ArcGraph padded(ArcGraph graph) {
  graph.nodes = 100'001;
  return graph;
}

/// Each node points to an earlier one of its stretch of `size`, or the other way round.
ArcGraph forest(Node nodes, Node size, bool outward) {
  ArcGraph graph{nodes, {}};
  for (Node node = 0; node < nodes; ++node) {
    if (node % size == 0) continue;
    const auto parent = static_cast<Node>(node - 1 - draw(size, node) % (node % size));
    graph.arcs.push_back(outward ? WeightedArc{parent, node} : WeightedArc{node, parent});
  }
  return graph;
}

TEST_CASE("exact scores and pairs of merged twins are those of plain searches") {
  for (std::uint64_t seed = 0; seed < (slowed ? 2 : 8); ++seed) {
    CAPTURE(seed);
    const ArcGraph arcs = twin_arcs(seed % 4 == 2 ? 1300 : 450, seed % 3 == 0 ? 1100 : 0, seed, seed % 4 != 1);
    CentralityOptions options = three_measures(CounterType::exact);
    if (seed > 4) options.balls.max_distance = seed - 1;
    const Survey found = survey(seed % 2 == 0 ? arcs.build() : with_packed_lists(arcs.build()), options, 0.9);
    CHECK(found.centrality.record.twins == later_twins(arcs));
    PlainSearches(arcs, options.balls).check(found);
  }
}

TEST_CASE("estimates for merged twins are unbiased, also for tiny balls", "[slow]") {
  constexpr std::uint32_t runs = 400;
  const ArcGraph arcs = twin_arcs(500, 0, 11);
  const PlainSearches plain(arcs, {});
  for (const CounterType counter : {CounterType::strata, CounterType::deck, CounterType::hll}) {
    CentralityOptions options = three_measures(counter);
    options.balls.registers = 128;
    options.balls.runs = runs;
    const CentralityResult found = centrality(arcs.build(), options);
    REQUIRE(found.record.twins > 0);
    // Five standard errors, and the bias that the counters allow for.
    const double allowed = 5 * found.record.expected_error + 0.512 / options.balls.registers;
    double worst = 0;
    for (Node node = 0; node < arcs.nodes; ++node)
      worst = std::max(worst, std::abs(found.table["harmonic"][node] - plain.harmonic[node]) /
                                  std::max(1.0, plain.harmonic[node]));
    CAPTURE(counter);
    CHECK(worst < allowed);
    CHECK(found.table["eccentricity"] == plain.eccentricity);
  }
}

TEST_CASE("without its temporary files a job goes on unmerged, and says so") {
  const TempFolder folder;
  const ArcGraph arcs = twin_arcs(450, 0, 3);
  Context context;
  context.threads = 1;
  context.scratch = folder.path("absent");
  std::string notices;
  context.on_notice = [&](std::string_view text) { notices += text; };
  context.memory = plan(size_of(arcs.build()), three_measures(), context).memory_bytes;
  CentralityOptions saving = three_measures();
  saving.balls.checkpoint = folder.path("state");
  const CentralityResult found = centrality(arcs.build(), saving, context);
  CHECK_THAT(notices, mentions("without merging twins"));
  CHECK(found.record.twins == 0);
  PlainSearches(arcs, {}).check_scores(found.table);

  context.scratch = folder.path();
  CHECK(centrality(arcs.build(), three_measures(), context).record.twins == later_twins(arcs));
  // Its checkpoint goes on unmerged.
  CHECK(centrality(arcs.build(), saving, context).table["harmonic"] == found.table["harmonic"]);
}

TEST_CASE("small components share the bits of exact rows") {
  ArcGraph arcs = padded(forest(9000, 300, true));
  for (WeightedArc& arc : arcs.arcs)
    arc = {static_cast<Node>(shuffled(arc.source, 9000, 1)), static_cast<Node>(shuffled(arc.target, 9000, 1))};
  CentralityOptions options = three_measures();
  const Survey found = survey(arcs.build(), options, 0.9);
  CHECK(found.centrality.record.counter == "exact");
  CHECK(found.centrality.record.registers <= 256);
  PlainSearches(arcs, {}).check(found);

  options.balls.counter = CounterType::strata;
  CHECK(centrality(arcs.build(), options).record.counter == "strata");
}

TEST_CASE("if all balls are small, scores and pairs are exact after one run") {
  const ArcGraph arcs = padded(forest(6000, 6000, true));
  CentralityOptions options = three_measures();
  options.balls.runs = 3;
  for (const bool weighted : {false, true}) {
    for (Node node = 0; weighted && node < arcs.nodes; ++node)
      options.balls.node_weights.push_back(1 + node % 5);
    const Survey found = survey(arcs.build(), options, 0.9);
    CHECK(found.centrality.record.small_balls == 5999);
    CHECK(found.centrality.record.runs == 1);
    CHECK(found.centrality.record.expected_error == 0);
    CHECK(std::ranges::max(found.centrality.table["harmonic_se"]) == 0);
    PlainSearches(arcs, options.balls).check(found);
  }
}

TEST_CASE("the smallest balls are exact with no standard error, and the others keep their estimates",
          "[slow]") {
  for (const ArcGraph& arcs : {padded(twin_arcs(2500, 4200, 5)), padded(forest(6000, 6000, false))}) {
    const PlainSearches plain(arcs, {});
    CentralityOptions options = three_measures();
    options.measures.pop_back();
    options.balls.runs = 2;
    const CentralityResult found = centrality(arcs.build(), options);
    options.balls.counter = CounterType::strata;
    const CentralityResult estimated = centrality(arcs.build(), options);
    CHECK(estimated.record.small_balls == 0);

    std::uint64_t replaced = 0;
    std::uint64_t wrong = 0;
    for (Node node = 0; node < arcs.nodes; ++node) {
      const double score = found.table["harmonic"][node];
      const bool exact = found.table["harmonic_se"][node] == 0 && std::abs(score - plain.harmonic[node]) < 1e-9;
      const bool kept = score == estimated.table["harmonic"][node] &&
                        found.table["harmonic_se"][node] == estimated.table["harmonic_se"][node];
      replaced += kept ? 0 : 1;
      wrong += exact || (kept && plain.others[node] > 8) ? 0 : 1;
    }
    CHECK(wrong == 0);
    CHECK((replaced > 0 && replaced <= found.record.small_balls));
    CHECK(found.record.small_balls < static_cast<std::uint64_t>(std::ranges::count_if(
                                         plain.others, [](double count) { return count > 0; })));
  }
}

TEST_CASE("the typical error counts exact nodes as having none") {
  // Nearly all balls are small, and those of the root's side are not.
  const Graph graph = padded(forest(12'000, 12'000, false)).build();
  CentralityOptions options;
  options.balls.registers = 128;
  const RunRecord mixed = centrality(graph, options).record;
  REQUIRE((mixed.small_balls > 0 && mixed.expected_error > 0));
  options.balls.counter = CounterType::strata;
  CHECK(mixed.typical_error.value() < centrality(graph, options).record.typical_error.value() / 2);
}

TEST_CASE("components that are too large for exact rows share the items of an estimate") {
  ArcGraph arcs = padded({});
  const ArcGraph one = uniform_arcs(600, 2000, 3, false);
  for (Node first = 0; first < 12 * one.nodes; first += one.nodes) {
    for (const WeightedArc& arc : one.arcs) arcs.arcs.push_back({first + arc.source, first + arc.target});
  }
  const PlainSearches plain(one, {});
  const auto mean_error = [&](CounterType counter) {
    CentralityOptions options;
    options.balls.counter = counter;
    options.balls.registers = 64;
    options.balls.runs = slowed ? 4 : 30;
    const CentralityResult found = centrality(arcs.build(), options);
    CHECK(found.record.counter == "strata");
    double sum = 0;
    for (Node node = 0; node < 12 * one.nodes; ++node)
      sum += std::abs(found.table["harmonic"][node] - plain.harmonic[node % one.nodes]) /
             std::max(1.0, plain.harmonic[node % one.nodes]);
    return sum;
  };
  // Each component has twelve times the sources, which would more than halve a plain sample's error.
  CHECK(mean_error(CounterType::automatic) < mean_error(CounterType::strata) / 2);
}

TEST_CASE("a job that fitted before its twins were merged still runs", "[slow]") {
  // With so many isolated nodes the columns set the peak, and merging saves nothing there.
  ArcGraph arcs = twin_arcs(450, 0, 3);
  arcs.nodes = 300'000;
  const Graph graph = arcs.build();
  CentralityOptions options;
  options.measures = {Measure::harmonic, Measure::lin, Measure::closeness, Measure::reach};
  options.balls.spill = true;
  Context context;
  context.threads = 1;
  context.memory = plan(size_of(graph), options, context).memory_bytes;
  CHECK(centrality(graph, options, context).record.twins > 0);
}

TEST_CASE("sources that start staggered get their own distances, with fewer unions") {
  // A small world, and chosen nodes on paths of many lengths that lead out of it.
  ArcGraph arcs = uniform_arcs(600, 6000, 4);
  std::vector<Node> chosen{0, 599};
  for (Node length = 1; length <= 20; ++length) {
    for (Node step = 0; step < length; ++step, ++arcs.nodes)
      arcs.arcs.push_back({step == 0 ? length : arcs.nodes - 1, arcs.nodes});
    chosen.push_back(arcs.nodes - 1);
  }
  // The hub is not in this node's ball.
  arcs.arcs.push_back({arcs.nodes, arcs.nodes + 1});
  chosen.push_back((arcs.nodes += 2) - 1);

  CentralityOptions options = three_measures();
  options.nodes = chosen;
  for (const bool weighted : {false, true}) {
    for (Node node = 0; weighted && node < arcs.nodes; ++node) options.balls.node_weights.push_back(node % 4);
    const CentralityResult found = centrality(arcs.build(), options);
    const PlainSearches plain(arcs, options.balls);
    for (std::size_t row = 0; row < chosen.size(); ++row) {
      CHECK(found.table["distance_sum"][row] == plain.distance_sum[chosen[row]]);
      CHECK(found.table["eccentricity"][row] == plain.eccentricity[chosen[row]]);
    }
    CentralityOptions together = options;
    together.balls.max_distance = 1000;
    CHECK(3 * found.record.unions < centrality(arcs.build(), together).record.unions);
  }
}

TEST_CASE("exact scores with node weights hold when the sources are ordered", "[slow]") {
  const ArcGraph arcs = uniform_arcs(6000, 9000, 9);
  CentralityOptions options = three_measures(CounterType::exact);
  for (Node node = 0; node < arcs.nodes; ++node) options.balls.node_weights.push_back(1 + node % 7);
  const GraphSize size = size_of(arcs.build());
  REQUIRE(size.nodes - size.sinks > 4096);
  PlainSearches(arcs, options.balls).check(survey(arcs.build(), options, 0.9));
}

}  // namespace
}  // namespace hyperball::test
