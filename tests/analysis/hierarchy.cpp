// Contraction and sweeps, against a queue that corrects distances until none falls.
#include <cmath>
#include <deque>
#include <numeric>

#include "host/analysis/long_graphs.hpp"
#include "host/base/machine.hpp"
#include "host/paths/contraction.hpp"
#include "host/paths/far_sample.hpp"
#include "hyperball/distances.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"
#include "kernels/cpu/simd.hpp"
#include "tests/support/arc_lists.hpp"
#include "tests/support/catch.hpp"

namespace hyperball::test {
namespace {

enum class Spacing { unit, whole_or_zero, tenths, spread };

double draw_length(Spacing spacing, std::uint64_t word) {
  if (spacing == Spacing::whole_or_zero) return to_double(word % 4);
  if (spacing == Spacing::tenths) return to_double(1 + word % 3) / 10;
  return spacing == Spacing::unit ? 1 : std::exp(to_double(word % 1000) / 100 - 5);
}

/// A grid that lacks a street here and there, beside a short path and a lone node. If it is directed, some
/// streets go one way, and the two ways of the others differ.
ArcGraph town(Node rows, Node columns, Spacing spacing, bool directed, std::uint64_t seed) {
  ArcGraph graph{rows * columns + 6, {}, directed};
  std::uint64_t count = 0;
  const auto next = [&] { return draw(mix(seed), count++); };
  const auto street = [&](Node a, Node b) {
    if (!directed) return graph.add_edge(a, b, draw_length(spacing, next()));
    const std::uint64_t ways = next() % 16;
    if (ways != 0) graph.arcs.push_back({a, b, draw_length(spacing, next())});
    if (ways != 1) graph.arcs.push_back({b, a, draw_length(spacing, next())});
  };
  for (Node node = 0; node < rows * columns; ++node) {
    if (node % columns > 0 && next() % 8 != 0) street(node - 1, node);
    if (node >= columns && next() % 32 != 0) street(node - columns, node);
  }
  for (Node node = rows * columns; node < rows * columns + 4; ++node) street(node, node + 1);
  return graph;
}

Graph with_lengths(const ArcGraph& graph) {
  std::vector<Node> ends[2];
  std::vector<double> lengths;
  for (const WeightedArc& arc : graph.arcs) {
    ends[0].push_back(arc.source);
    ends[1].push_back(arc.target);
    lengths.push_back(arc.weight);
  }
  return Graph::from_lengths(graph.nodes, ends[0], ends[1], graph.directed, lengths);
}

class Corrections {
 public:
  Corrections(const ArcGraph& graph, cpu::Heading heading) : lists_(graph.nodes) {
    for (WeightedArc arc : graph.arcs) {
      if (heading == cpu::Heading::backward) std::swap(arc.source, arc.target);
      lists_[arc.source].push_back(arc);
    }
  }

  [[nodiscard]] std::vector<double> from(Node source) const {
    std::vector<double> distances(lists_.size(), HUGE_VAL);
    distances[source] = 0;
    for (std::deque<std::pair<Node, double>> queue{{source, 0}}; !queue.empty(); queue.pop_front()) {
      const auto [node, distance] = queue.front();
      if (distance > distances[node]) continue;
      for (const WeightedArc& arc : lists_[node]) {
        if (distance + arc.weight < distances[arc.target])
          queue.emplace_back(arc.target, distances[arc.target] = distance + arc.weight);
      }
    }
    return distances;
  }

 private:
  std::vector<std::vector<WeightedArc>> lists_;
};

/// How many values are off by more than this share.
std::size_t count_off(std::span<const double> found, std::span<const double> exact, double share) {
  REQUIRE(found.size() == exact.size());
  std::size_t off = 0;
  for (std::size_t i = 0; i < exact.size(); ++i)
    off += found[i] == exact[i] || std::abs(found[i] / exact[i] - 1) <= share ? 0 : 1;
  return off;
}

template <class Real>
void check_sweep(const ArcGraph& arcs, const LengthGraph& graph, const cpu::Hierarchy& hierarchy,
                 cpu::Heading heading) {
  constexpr double scale = 1024;
  std::vector<Node> sources(cpu::sweep_lanes<Real> - 1);
  std::vector<double> exact;
  const Corrections corrections(arcs, heading);
  for (std::size_t i = 0; i < sources.size(); ++i) {
    sources[i] = static_cast<Node>(mix(i) % graph.nodes());
    std::ranges::copy(corrections.from(graph.order[sources[i]]), std::back_inserter(exact));
  }
  // The last lane has no source.
  exact.resize(exact.size() + graph.nodes(), HUGE_VAL);
  for (const Simd simd : supported_simd()) {
    cpu::Phast<Real> sweep(hierarchy, scale, simd);
    sweep.start(sources, heading, {0, graph.nodes()});
    std::vector<double> found(exact.size(), -1);
    while (const auto block = sweep.next()) {
      for (std::size_t k = 0; k < block->nodes.size(); ++k) {
        for (std::size_t i = 0; i < cpu::sweep_lanes<Real>; ++i) {
          found[i * graph.nodes() + graph.order[block->nodes[k]]] =
              block->row(k)[cpu::lane_of<Real>(i)] / (sizeof(Real) < sizeof(double) ? scale : 1);
        }
      }
    }
    // Each arc of a path rounds once.
    CHECK(count_off(found, exact, to_double(graph.nodes()) * std::numeric_limits<Real>::epsilon()) == 0);
  }
}

CentralityOptions every_sum(bool lengths) {
  CentralityOptions options;
  options.measures = {Measure::harmonic, Measure::distance_sum, Measure::reach, Measure::discounted};
  options.discount = "exp:0.5";
  options.balls.lengths = lengths;
  return options;
}

std::vector<std::uint64_t> uneven_weights(Node nodes) {
  std::vector<std::uint64_t> weights(nodes);
  for (Node node = 0; node < nodes; ++node) weights[node] = mix(node) % 5;
  return weights;
}

/// A strip that the counters would take hundreds of rounds to cross.
ArcGraph long_strip(bool directed) { return town(slowed ? 420 : 600, 5, Spacing::unit, directed, 2); }

}  // namespace

TEST_CASE("a sweep finds every distance, on every instruction set") {
  const auto spacing = GENERATE(Spacing::unit, Spacing::whole_or_zero, Spacing::spread);
  const bool directed = GENERATE(false, true);
  const bool planar = GENERATE(false, true);
  CAPTURE(spacing, directed, planar);
  ArcGraph arcs = planar ? town(15, 20, spacing, directed, 1) : uniform_arcs(700, 1100, 1, directed);
  if (!planar) {
    // Three hubs, which are never contracted while their lists are long, and fifty nodes that stay as a core.
    for (Node node = 0; node < 300; ++node) arcs.add_edge(arcs.nodes + node % 3, node * 2);
    for (Node a = 0; a < 50; ++a) {
      for (Node b = 0; b < a; ++b) arcs.add_edge(a * 13, b * 13);
    }

    // Lone nodes keep the graph sparse.
    arcs.nodes += 603;
    arcs.directed = directed;
    for (WeightedArc& arc : arcs.arcs)
      arc.weight = draw_length(spacing, mix(directed ? arc.source + 3 * arc.target : arc.source + arc.target));
  }
  const LengthGraph graph(ball_graph(with_lengths(arcs), Direction::in), true, 0, {});
  const std::optional<cpu::Hierarchy> hierarchy = contract(graph, {});
  REQUIRE(hierarchy);
  CHECK((hierarchy->core == 0) == planar);
  CHECK(hierarchy->slot_count < graph.nodes());
  for (const cpu::Heading heading : {cpu::Heading::forward, cpu::Heading::backward}) {
    check_sweep<double>(arcs, graph, *hierarchy, heading);
    check_sweep<float>(arcs, graph, *hierarchy, heading);
  }
}

TEST_CASE("exact scores through a hierarchy keep weights, radii and their slack") {
  const auto [spacing, directed] =
      GENERATE(std::pair(Spacing::tenths, true), std::pair(Spacing::whole_or_zero, false),
               std::pair(Spacing::spread, true));
  CAPTURE(spacing, directed);
  // Two towns, so that most sweeps leave one of them out.
  ArcGraph arcs = town(22, 25, spacing, directed, 3);
  for (const WeightedArc& arc : town(10, 20, spacing, directed, 4).arcs)
    arcs.arcs.push_back({arc.source + arcs.nodes, arc.target + arcs.nodes, arc.weight});
  arcs.nodes += 206;
  CentralityOptions options = every_sum(true);
  options.measures.push_back(Measure::eccentricity);
  options.radii = {3, HUGE_VAL};
  options.balls.node_weights = uneven_weights(arcs.nodes);
  const CentralityResult found = centrality(with_lengths(arcs), options);
  CHECK(found.record.hierarchy);

  std::vector<std::vector<double>> exact(found.table.columns.size(), std::vector<double>(arcs.nodes));
  double pairs = 0;
  double distance_sum = 0;
  std::vector<double> within;
  const double limit = options.balls.max_length.emplace(spacing == Spacing::tenths ? 5 : 25);
  const DistancesResult distribution = distances(with_lengths(arcs), {options.balls});
  const Corrections corrections(arcs, cpu::Heading::backward);
  for (Node node = 0; node < arcs.nodes; ++node) {
    const std::vector<double> apart = corrections.from(node);
    for (Node other = 0; other < arcs.nodes; ++other) {
      const double d = apart[other];
      const double weight = to_double(options.balls.node_weights[other]);
      for (std::size_t r = 0; r < 2 && d < HUGE_VAL; ++r) {
        if (d > options.radii[r] + 1e-9) continue;
        exact[r][node] += d > 0 ? weight / d : 0;
        exact[2 + r][node] += weight * d;
        exact[4 + r][node] += weight;
        exact[6 + r][node] += other != node ? weight * std::pow(0.5, d) : 0;
        exact[8 + r][node] = std::max(exact[8 + r][node], d);
      }
      if (d > limit + 1e-9) continue;
      within.resize(distribution.neighbourhood_function.size());
      within.at(static_cast<std::size_t>(std::ceil(d / distribution.step - 1e-9))) += weight;
      pairs += other != node ? weight : 0;
      distance_sum += weight * d;
    }
  }
  for (std::size_t c = 0; c < exact.size(); ++c) {
    CAPTURE(found.table.columns[c].name);
    CHECK(count_off(found.table.columns[c].values, exact[c], 1e-12) == 0);
  }
  std::partial_sum(within.begin(), within.end(), within.begin());
  CHECK(distribution.record.hierarchy);
  CHECK(distribution.neighbourhood_function == within);
  CHECK(distribution.reachable_pairs.value == pairs);
  CHECK(distribution.average_distance.value == Approx(distance_sum / pairs).epsilon(1e-12));
}

TEST_CASE("sweeps and single searches make the same estimate of one sample") {
  const ArcGraph arcs = town(24, 30, GENERATE(Spacing::whole_or_zero, Spacing::spread), true, 5);
  const Context context;
  const LengthGraph graph(ball_graph(with_lengths(arcs), Direction::in), true, 0, context);
  const std::vector<std::uint64_t> weights = uneven_weights(arcs.nodes);
  BallRequest request;
  request.sums = sums_for(every_sum(true));
  request.node_weights = weights;
  std::vector<double> values[2];
  std::vector<double> variances[2];
  for (const int swept : {0, 1}) {
    Sweeps sweeps(graph, context);
    if (swept == 1)
      REQUIRE(sweeps.prepare_for(std::vector<Node>(1000, graph.place[400]), cpu::Heading::forward, HUGE_VAL));
    SearchStages stages(context);
    const LengthSums sums(graph, sweeps, request, stages);
    const SourceSample sources(sums, 150, 150, true);
    FarSample sample(sums, sources, 8);
    sample.add_run();
    for (Node node = 0; node < arcs.nodes; ++node) {
      const NodeSums found = sample.at(node);
      values[swept].insert(values[swept].end(), found.value.begin(), found.value.end());
      variances[swept].insert(variances[swept].end(), found.variance, found.variance + max_sums);
      variances[swept].push_back(found.covariance);
    }
  }
  // Floats have seven digits. A hundred roundings, and the differences of close terms, cost some of them.
  CHECK(count_off(values[1], values[0], 1e-4) == 0);
  CHECK(count_off(variances[1], variances[0], 1e-2) == 0);
}

TEST_CASE("a long graph gets the counters' exact results from a hierarchy") {
  const bool directed = GENERATE(false, true);
  if (slowed && !directed) return;
  const ArcGraph arcs = long_strip(directed);
  CentralityOptions options = every_sum(false);
  options.measures.push_back(Measure::eccentricity);
  if (arcs.directed) options.balls.node_weights = uneven_weights(arcs.nodes);
  options.balls.direction = arcs.directed ? Direction::out : Direction::in;
  const Graph graph = with_packed_lists(arcs.build());
  const Survey swept = survey(graph, options);
  // A radius keeps the counters.
  options.balls.max_distance = arcs.nodes;
  const Survey counted = survey(graph, options);
  CHECK(swept.centrality.record.hierarchy);
  CHECK_FALSE(counted.centrality.record.hierarchy);
  CHECK(swept.centrality.record.expected_error == 0);
  for (const Column& column : counted.centrality.table.columns)
    CHECK(count_off(swept.centrality.table[column.name], column.values, 1e-12) == 0);
  CHECK(swept.distances.neighbourhood_function == counted.distances.neighbourhood_function);
  CHECK(swept.distances.effective_diameter.value == counted.distances.effective_diameter.value);
  CHECK((swept.distances.diameter_exact && swept.distances.diameter == counted.distances.diameter));
  CHECK((swept.distances.radius_exact && swept.distances.radius == counted.distances.radius));
}

TEST_CASE("the nodes of a ring tie exactly") {
  ArcGraph ring{2100, {}, false};
  for (Node node = 0; node < ring.nodes; ++node) ring.add_edge(node, (node + 1) % ring.nodes);
  const CentralityResult found = centrality(ring.build());
  const std::vector<double>& scores = found.table["harmonic"];
  CHECK(found.record.hierarchy);
  CHECK(std::ranges::count(scores, scores[0]) == 2100);
}

TEST_CASE("no result of a hierarchy depends on the threads or the instruction set") {
  const Graph graph = with_lengths(town(40, slowed ? 30 : 90, Spacing::spread, true, 6));
  CentralityOptions options = every_sum(true);
  options.balls.registers = 256;
  options.balls.runs = 2;
  Context context;
  context.threads = 1;
  const Survey first = survey(graph, options, 0.9, context);
  CHECK(first.centrality.record.hierarchy);
  for (const Simd simd : supported_simd()) {
    context.simd = simd;
    context.threads = 3;
    const Survey again = survey(graph, options, 0.9, context);
    CHECK(again.centrality.record.shortcuts == first.centrality.record.shortcuts);
    for (const Column& column : first.centrality.table.columns)
      CHECK(again.centrality.table[column.name] == column.values);
    CHECK(again.distances.neighbourhood_function == first.distances.neighbourhood_function);
    CHECK(again.distances.spid.value == first.distances.spid.value);
  }
}

TEST_CASE("the counters stay where the options need them, and the record says why") {
  const Graph graph = long_strip(false).build();
  CentralityOptions options;
  options.nodes = std::vector<Node>(300);
  std::iota(options.nodes->begin(), options.nodes->end(), 1000);
  Context context;
  std::string said;
  context.on_notice = [&](std::string_view line) { said += line; };
  REQUIRE(centrality(graph, options, context).record.hierarchy);
  std::string reason;
  SECTION("a flag") {
    options.balls.spill = true;
    reason = "`spill` keeps the counters";
  }
  SECTION("a named counter") { options.balls.counter = CounterType::deck; }
  SECTION("few nodes") { options.nodes->resize(3); }
  const RunRecord record = centrality(graph, options, context).record;
  for (const std::string& line : record.details) said += line;
  CHECK_FALSE(record.hierarchy);
  CHECK(said.empty() == reason.empty());
  CHECK_THAT(said, mentions(reason));
}

TEST_CASE("contraction gives up on a solid mesh, and where memory is short") {
  constexpr Node side = 16;
  ArcGraph mesh{side * side * side, {}, false};
  for (Node node = 0; node < mesh.nodes; ++node) {
    for (const Node stride : {Node{1}, side, side * side})
      mesh.add_edge(node, (node + stride) % mesh.nodes, draw_length(Spacing::tenths, mix(node + stride)));
  }
  Context context;
  std::uint64_t rounds = 0;
  std::string said;
  context.on_progress = [&](const Progress& progress) { rounds = progress.round; };
  context.on_notice = [&](std::string_view line) { said += line; };
  CHECK_FALSE(contract(LengthGraph(ball_graph(with_lengths(mesh), Direction::in), true, 0, {}), context));
  CHECK((rounds >= 1 && rounds <= 3 && said.empty()));

  const LengthGraph graph(ball_graph(long_strip(false).build(), Direction::in), false, 0, {});
  context.memory = static_cast<std::uint64_t>(2 * graph.held_bytes);
  CHECK_FALSE(contract(graph, context));
  CHECK_THAT(said, mentions("without a contraction hierarchy"));
}

TEST_CASE("a hierarchy is dropped if the lanes go their own ways in its core") {
  ArcGraph arcs{4000, {}, false};
  for (Node i = 0; i < 7000; ++i) {
    arcs.add_edge(static_cast<Node>(draw(1, i) % arcs.nodes), static_cast<Node>(draw(2, i) % arcs.nodes),
                  draw_length(Spacing::spread, mix(i)));
  }
  const Context context;
  const LengthGraph graph(ball_graph(with_lengths(arcs), Direction::in), true, 0, context);
  REQUIRE(contract(graph, context));
  std::vector<Node> all(arcs.nodes);
  std::iota(all.begin(), all.end(), 0);
  CHECK_FALSE(Sweeps(graph, context).prepare_for(all, cpu::Heading::forward, HUGE_VAL));
}

TEST_CASE("by arcs, long graphs get a sample unless components are small or hubs could mislead it", "[slow]") {
  const Node path = GENERATE(1000, 60'000);
  ArcGraph arcs{60'000, {}, false};
  for (Node node = 1; node < arcs.nodes; ++node) {
    if (node % path != 0) arcs.add_edge(node - 1, node);
  }
  const DistancesResult found = distances(arcs.build());
  CHECK(found.record.hierarchy);
  CHECK(found.record.counter == (path == 1000 ? "exact" : "sample"));
  CHECK(found.neighbourhood_function[1] == to_double(arcs.nodes + arcs.arcs.size()));
  // The mean distance on a path is a third of its nodes. A sampled source stands for 15 neighbours.
  CHECK(found.average_distance.value == Approx(to_double(path + 1) / 3).margin(path == 1000 ? 1e-9 : 15));

  for (Node leaf = 0; leaf < 100; ++leaf) arcs.add_edge(0, arcs.nodes++);
  const Graph with_hub = arcs.build();
  const BallOptions options;
  RunRecord record;
  CHECK(suits_hierarchy(DistanceTask(with_hub, options), {arcs.nodes, false}, {}, record));
  CHECK_FALSE(suits_hierarchy(DistanceTask(with_hub, options), {arcs.nodes, true}, {}, record));
}

TEST_CASE("contraction and sweeps can be stopped") {
  const std::string phase = GENERATE("contracting", "sweeping");
  Context context;
  // On several threads, the others could finish so small a job before the calling one reports.
  context.threads = 1;
  bool seen = false;
  context.on_progress = [&](const Progress& progress) { seen = progress.phase == phase; };
  context.should_stop = [&] { return seen; };
  CHECK_THROWS_AS(centrality(long_strip(false).build(), {}, context), Interrupted);
}

TEST_CASE("a sample finds the remote nodes of each of many balls", "[slow]") {
  // Twenty fans. In each, 500 nodes lead to a hub that leads to 500 more, and one of the first is remote.
  constexpr Node fan = 1001;
  ArcGraph arcs{20 * fan, {}};
  for (Node hub = 0; hub < arcs.nodes; hub += fan) {
    for (Node i = 1; i <= 500; ++i) {
      arcs.arcs.push_back({hub + i, hub, i == 77 ? 1e7 : 1});
      arcs.arcs.push_back({hub, hub + 500 + i, 1});
    }
  }
  CentralityOptions options;
  options.measures = {Measure::distance_sum};
  options.balls.lengths = true;
  options.balls.registers = 1024;
  options.balls.seed = GENERATE(0, 1, 2);
  const CentralityResult found = centrality(with_lengths(arcs), options);
  REQUIRE(found.record.expected_error > 0);
  // Once a remote node is sure to be drawn, the others' errors are less than the 1,000 that they add.
  for (Node hub = 0; hub < arcs.nodes; hub += fan)
    CHECK(found.table["distance_sum"][hub + 700] == Approx(1e7 + 1000).epsilon(1e-4));
}

}  // namespace hyperball::test
