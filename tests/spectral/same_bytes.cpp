// Scores do not depend on threads, ranks or the packing of the lists.
#include <algorithm>
#include <thread>

#include "hyperball/generate.hpp"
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

TEST_CASE("the same bytes with weights and loops, and with more ranks than blocks of rows", "[slow]") {
  check_same_bytes(uniform_arcs(700, 5000, 3).build(), with_weights(true), {1, 2, 3, 4});
  check_same_bytes(uniform_arcs(70, 300, 4, false).build(), {}, {4});
}

TEST_CASE("the same bytes on a graph that takes many tasks", "[slow]") {
  check_same_bytes(generate(Kronecker{16, 4, 1}), {}, {3});
}

}  // namespace hyperball::test
