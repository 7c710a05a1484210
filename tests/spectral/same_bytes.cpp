// Scores do not depend on threads, ranks or the packing of the lists.
#include <algorithm>
#include <set>
#include <thread>

#include "hyperball/generate.hpp"
#include "kernels/common/random.hpp"
#include "tests/spectral/run.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/thread_cluster.hpp"

namespace hyperball::test {
namespace {

/// All the columns, end to end.
std::vector<double> all_spectral(const Graph& graph, const SpectralOptions& spectral, Context context) {
  const Measure measures[] = {Measure::authority, Measure::pagerank, Measure::linerank, Measure::eigenvector,
                              Measure::katz,      Measure::hub,      Measure::degree};
  CentralityOptions options;
  options.spectral = spectral;
  context.device = Device::cpu;
  context.on_progress = [caller = std::this_thread::get_id()](const Progress&) {
    if (std::this_thread::get_id() != caller) throw std::logic_error("progress came from another thread");
  };
  options.measures.assign(std::begin(measures), std::end(measures));
  const Table table = centrality(graph, options, context).table;
  std::vector<double> values;
  for (const Column& column : table.columns) {
    values.insert(values.end(), column.values.begin(), column.values.end());
  }
  return values;
}

void check_same_bytes(const Graph& graph, const SpectralOptions& options,
                      std::initializer_list<std::size_t> clusters) {
  Context context;
  context.threads = 1;
  const std::vector<double> expected = all_spectral(graph, options, context);
  const Graph packed = with_packed_lists(graph);
  for (const std::size_t ranks : clusters) {
    std::vector<double> differences(ranks, 1);
    run_on_ranks(ranks, [&](const std::shared_ptr<Cluster>& cluster) {
      Context own = context;
      own.cluster = cluster;
      differences[cluster->rank()] =
          largest_difference(all_spectral(ranks % 2 == 0 ? packed : graph, options, own), expected);
    });
    CAPTURE(ranks);
    CHECK(std::ranges::max(differences) == 0);
  }
  context.threads = 3;
  CHECK(largest_difference(all_spectral(graph, options, context), expected) == 0);
  CHECK(largest_difference(all_spectral(packed, options, context), expected) == 0);
}

}  // namespace

TEST_CASE("Gauss-Seidel sweeps reach the power method's PageRank sooner, with the same bytes everywhere") {
  // Sites of 40 pages, of which every other one traps the walk in a ring.
  ArcGraph arcs{30'000, {}};
  for (Node page = 0; page < arcs.nodes; ++page) {
    std::set<Node> targets;
    const Node site = page / 40 * 40;
    for (Node i = 0; i < 20 && page % 9 != 0 && page % 80 < 40; ++i)
      targets.insert(site + (page % 2 == 0 ? i : static_cast<Node>(draw(page, i) % 40)));
    targets.insert(page % 40 == 39 && page % 80 < 40 ? static_cast<Node>(draw(0, page) % arcs.nodes)
                                                     : site + (page % 40 + 1) % (2 + page / 80 % 39));
    if (page % 80 < 40) targets.insert(static_cast<Node>((page + 41) % arcs.nodes / 80 * 80));
    for (const Node target : targets) {
      if (page % 97 != 0) arcs.arcs.push_back({page, target});
    }
  }
  // Rows that repeat the one before.
  for (Node twin = 0; twin < 3000; ++twin) {
    for (const Node page : {twin / 3 * 2, twin / 3 * 2 + 1})
      arcs.arcs.push_back({page / 40 * 80 + page % 40, arcs.nodes + twin});
  }
  arcs.nodes *= 2;
  const Graph graph = arcs.build();
  SpectralOptions options;
  for (const bool preferring : {false, true}) {
    for (Node node = 0; preferring && node < arcs.nodes; ++node) options.preference.push_back(node % 3);
    // Weights of 1 rule out sweeps.
    SpectralOptions weighted = options;
    weighted.weighted = true;
    RunRecord record;
    const std::vector<double> swept = by_products(graph, Measure::pagerank, options, {}, &record);
    const std::vector<double> plain = by_products(graph, Measure::pagerank, weighted, {}, &record);
    const auto iterations = [&](std::size_t i) {
      return std::stoi(record.details.at(i).substr(record.details.at(i).find(", ") + 2));
    };
    CHECK(iterations(0) < 0.8 * iterations(1));
    double distance = 0;
    for (Node node = 0; node < arcs.nodes; ++node) distance += std::abs(swept[node] - plain[node]);
    CHECK(distance <= 2 * options.tolerance);
    if (slowed) return;

    // So little memory that hardly any rows are digested.
    Context lean;
    lean.threads = 3;
    lean.memory = graph.data().bytes() + (preferring ? 49 : 41) * std::uint64_t{arcs.nodes};
    CHECK(largest_difference(by_products(graph, Measure::pagerank, options, lean), swept) == 0);
    std::vector<double> differences(3, 1);
    run_on_ranks(3, [&](const std::shared_ptr<Cluster>& cluster) {
      Context own;
      own.threads = 1;
      own.cluster = cluster;
      differences[cluster->rank()] =
          largest_difference(by_products(with_packed_lists(graph), Measure::pagerank, options, own), swept);
    });
    CHECK(std::ranges::max(differences) == 0);
  }
}

TEST_CASE("the same bytes with weights and loops, and with more ranks than blocks of rows", "[slow]") {
  check_same_bytes(uniform_arcs(700, 5000, 3).build(), with_weights(true), {1, 2, 3, 4});
  check_same_bytes(uniform_arcs(70, 300, 4, false).build(), {}, {4});
}

TEST_CASE("the same bytes on a graph that takes many tasks", "[slow]") {
  check_same_bytes(generate(Kronecker{16, 4, 1}), {}, {3});
}

}  // namespace hyperball::test
