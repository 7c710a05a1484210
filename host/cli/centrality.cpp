// hyperball centrality

#include <algorithm>

#include "host/base/words.hpp"
#include "host/cli/session.hpp"

namespace hyperball::cli {
namespace {

constexpr std::size_t rows_shown = 20;

/// Common Crawl's ranks file has two measures and every node's position by each.
void require_rank_columns(Settings& settings) {
  std::vector<Measure>& measures = settings.centrality.measures;
  if (!settings.given.contains("measures")) measures = {Measure::harmonic, Measure::pagerank};
  for (const Measure needed : {Measure::harmonic, Measure::pagerank}) {
    if (std::find(measures.begin(), measures.end(), needed) != measures.end() && measures.size() == 2) continue;
    throw UsageError(
        "--output-format commoncrawl holds the measures harmonic and pagerank; leave out --measures");
  }
  if (settings.given.contains("top") || settings.given.contains("nodes")) {
    throw UsageError("--output-format commoncrawl ranks every node; leave out --top and --nodes");
  }
}

}  // namespace

void run_centrality(Session& session) {
  Settings& settings = session.arguments.settings;
  const bool binned = session.arguments.has("histogram");
  if (session.arguments.text("output-format") == "commoncrawl") {
    if (binned) throw UsageError("--output-format commoncrawl cannot hold a --histogram");
    require_rank_columns(settings);
  }
  if (binned && settings.centrality.measures == std::vector{Measure::nearest})
    throw UsageError("--histogram counts scores, and nearest names a node; use --measures nearest_distance");
  check(settings.centrality);
  if (print_plan(session, true)) return;
  std::optional<Output> output = session.open_output();
  settings.notice_unused();
  const Graph graph = session.load();
  const CentralityResult result = centrality(graph, settings.centrality, session.context());
  session.console.clear();

  const Table& table = result.table;
  if (session.shows_results() && binned) {
    output->write(aligned_table(histogram(table), nullptr));
  } else if (session.shows_results() && (settings.centrality.top || settings.centrality.nodes)) {
    output->write(aligned_table(table, &graph));
  } else if (session.shows_results()) {
    output->write(aligned_table(best_rows(table, table.columns.front().name, rows_shown), &graph));
    if (table.rows() > rows_shown) {
      session.console.line(fmt::format("These are the best {} of {}. For all of them, add -o FILE or a pipe.",
                                       rows_shown, counted(table.rows(), table.targets ? "edge" : "node")));
    }
  } else if (output && binned) {
    output->write(histogram(table), session.context());
  } else if (output) {
    output->write(table, graph, session.context());
  }
  session.finish(graph, result.record);
}

}  // namespace hyperball::cli
