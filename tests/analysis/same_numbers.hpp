// Checks that a job gives the numbers of a plain run when it is stopped and resumed, or shared among ranks.
#pragma once

#include "hyperball/distances.hpp"
#include "hyperball/error.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/data.hpp"
#include "tests/support/thread_cluster.hpp"

namespace hyperball::test {

using Numbers = std::vector<std::vector<double>>;

/// Every number that the job produces. One that starts with a measure of distances also gives their
/// distribution.
inline Numbers numbers_of(const Graph& graph, const CentralityOptions& options, const Context& context) {
  Survey found;
  if (family(options.measures[0]) == Family::distance && options.radii.empty()) {
    found = survey(graph, options, 0.9, context);
  } else {
    found.centrality = centrality(graph, options, context);
  }
  Numbers all{found.distances.neighbourhood_function, found.distances.neighbourhood_function_se, {}};
  for (std::size_t row = 0; row < found.centrality.table.rows(); ++row)
    all[2].push_back(static_cast<double>(found.centrality.table.node(row)));
  for (const Column& column : found.centrality.table.columns) all.push_back(column.values);
  return all;
}

/// Those of each rank. `adjust` may change a rank's context.
inline std::vector<Numbers> numbers_on_ranks(std::size_t ranks, const Graph& graph,
                                             const CentralityOptions& options,
                                             const std::function<void(Context&)>& adjust = {}) {
  std::vector<Numbers> found(ranks);
  run_on_ranks(ranks, [&](const std::shared_ptr<Cluster>& cluster) {
    Context context;
    context.threads = 1;
    if (ranks > 1) context.cluster = cluster;
    if (adjust) adjust(context);
    found[cluster->rank()] = numbers_of(graph, options, context);
  });
  return found;
}

inline void check_ranks(const Graph& graph, const CentralityOptions& options) {
  const Numbers expected = numbers_of(graph, options, {});
  for (const std::size_t ranks : {2, 5})
    CHECK((numbers_on_ranks(ranks, graph, options) == std::vector(ranks, expected)));
}

/// The last rank stops the job, each time later. A `budget` holds for one thread.
inline void check_stops(const Graph& graph, CentralityOptions options, std::size_t ranks = 1,
                        std::uint64_t budget = 0) {
  const auto with_budget = [&](Context& context) { context.memory = budget; };
  const std::vector<Numbers> expected = numbers_on_ranks(ranks, graph, options, with_budget);
  const TempFolder folder;
  options.balls.checkpoint = folder.path("deep/state");
  int stops = 0;
  for (bool done = false; !done; ++stops) {
    REQUIRE(stops < 100);
    int calls = 0;
    const auto stopping = [&](Context& context) {
      context.memory = budget;
      if (stops >= 3 && ranks == 1 && budget == 0) context.threads = 2;
      if (ranks == 1 || context.cluster->rank() == ranks - 1)
        context.should_stop = [&] { return ++calls > stops * stops; };
    };
    try {
      const std::vector<Numbers> found = numbers_on_ranks(ranks, graph, options, stopping);
      CHECK((found == expected));
      done = true;
    } catch (const Interrupted&) {
      done = false;
    }
  }
  CHECK(stops > 2);
  CHECK((numbers_on_ranks(ranks, graph, options, with_budget) == expected));
}

}  // namespace hyperball::test
