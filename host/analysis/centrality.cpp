// One table from the three families of measures: distances, spectral measures and betweenness.
#include "hyperball/centrality.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/analysis/distance_scores.hpp"
#include "host/analysis/lengths.hpp"
#include "host/analysis/ranking.hpp"
#include "host/base/measures.hpp"
#include "host/base/phase.hpp"
#include "host/betweenness/betweenness.hpp"
#include "host/graph/graph_data.hpp"
#include "host/spectral/scores.hpp"
#include "hyperball/distances.hpp"
#include "kernels/common/messages.hpp"

namespace hyperball {
namespace {

void append_columns(Table& table, std::vector<Column> columns) {
  for (Column& column : columns) table.columns.push_back(std::move(column));
}

Table rows_of(const Table& table, std::span<const Node> nodes) {
  return take_rows(table, std::vector<std::size_t>(nodes.begin(), nodes.end()));
}

/// Each measure's column for each radius and then its standard error, in the order asked for.
void order_columns(Table& table, const CentralityOptions& options) {
  std::vector<Column> ordered;
  for (const Measure measure : options.measures) {
    for (const Radius& radius :
         radii_of(family(measure) == Family::spectral ? CentralityOptions() : options, 0)) {
      const std::string own = std::string(name(measure)) + radius.suffix;
      for (const std::string& wanted : {own, own + "_se"}) {
        for (Column& column : table.columns) {
          if (column.name == wanted) ordered.push_back(std::exchange(column, {}));
        }
      }
    }
  }
  table.columns = std::move(ordered);
}

CentralityOptions with_lengths(CentralityOptions options) {
  options.balls.lengths = true;
  return options;
}

/// With `alpha`, also the distance distribution.
Survey attempt_centrality(const Graph& graph, const CentralityOptions& given, std::optional<double> alpha,
                          const Context& context) {
  const Phase whole("scores", context);
  RunRecord record = begin_record(given.balls, context);
  const bool for_zones = graph.data().zones > 0 && !given.balls.lengths;
  const Graph paths = for_zones ? with_unit_lengths(graph) : graph;
  const std::optional<CentralityOptions> by_length =
      for_zones ? std::optional(with_lengths(given)) : std::nullopt;
  const CentralityOptions& options = by_length ? *by_length : given;
  DistanceScores scores(paths, options, context, record);
  const std::vector<Measure> spectral = of_family(options.measures, Family::spectral);
  const bool betweenness = !of_family(options.measures, Family::betweenness).empty();
  if (options.balls.lengths && (alpha || betweenness || !scores.empty()))
    check_lengths(paths, options.balls, context);
  if (betweenness) check_betweenness(options, context);
  if (!spectral.empty()) check_spectral(graph, spectral, given);
  for (const Node node : options.nodes.value_or(std::vector<Node>())) {
    if (node >= graph.nodes()) throw UsageError(fmt::format("the graph has no node number {}", node));
  }

  // Rows that are chosen some other way get exact scores without any estimate.
  const bool chosen = options.nodes || (options.refine && family(options.measures.front()) != Family::distance);
  const bool estimates = !scores.empty() && !chosen;
  if (estimates || alpha) scores.plan(estimates);
  if (chosen && options.check && !scores.empty())
    context.notice("`check` has no effect on searches from chosen nodes, which are exact"_msg);
  if (chosen && !alpha && (!options.balls.checkpoint.empty() || options.balls.threshold))
    context.notice("`checkpoint` and `threshold` have no effect on searches from chosen nodes"_msg);

  // The quick measures go first, since one of them may turn out to be undefined.
  Table table;
  if (!spectral.empty()) table.columns = spectral_columns(graph, spectral, given, context, record);
  if (betweenness) {
    const Phase phase("betweenness", context);
    Table own = betweenness_table(paths, options, context, record);
    append_columns(own, std::move(table.columns));
    table = std::move(own);
  }
  Survey survey;
  std::vector<Column> estimated;
  if (estimates || alpha) estimated = scores.of_all_nodes(estimates, alpha, survey.distances);
  if (estimates && options.check) scores.check_against_searches(estimated, *options.check);

  if (estimates && options.refine && !scores.exact()) {
    Table best = scores.best_rows(estimated);
    table = rows_of(table, best.nodes.value());
    append_columns(table, std::move(best.columns));
  } else if (chosen) {
    order_columns(table, options);
    table = options.nodes ? rows_of(table, *options.nodes)
                          : best_rows(table, table.columns[0].name, options.top.value());
    append_columns(table, scores.of_nodes(table.nodes.value()));
  } else {
    append_columns(table, std::move(estimated));
  }
  order_columns(table, options);
  if (options.top) table = best_rows(table, table.columns[0].name, *options.top);

  scores.finish_record();
  survey.distances.record = record;
  survey.centrality = {std::move(table), record};
  return survey;
}

Survey run_centrality(const Graph& graph, const CentralityOptions& options, std::optional<double> alpha,
                      const Context& context) {
  const Stopwatch watch;
  Survey survey = with_cpu_in_reserve(context, graph.data().gpu_has_failed, [&](const Context& own) {
    Survey found;
    distrusting_gpus(options.balls.checkpoint, own,
                     [&] { found = attempt_centrality(graph, options, alpha, own); });
    return found;
  });
  survey.centrality.record.seconds = survey.distances.record.seconds = watch.seconds();
  return survey;
}

void check_radii(const CentralityOptions& options) {
  for (const double radius : options.radii) {
    if (!(radius >= 0))
      throw UsageError(fmt::format("a `radius` must be a number from 0, or all, not {}"_msg, radius));
    if (std::ranges::count(options.radii, radius) > 1)
      throw UsageError(fmt::format("the `radius` {} is named twice"_msg, radius));
    if (!options.balls.lengths && radius != std::floor(radius))
      throw UsageError(fmt::format("without `lengths` a `radius` counts arcs, and cannot be {}"_msg, radius));
  }
  if (!options.radii.empty() &&
      (std::isfinite(greatest_distance(options.balls)) || options.betweenness.max_distance))
    throw UsageError(
        "`max-distance` is one `radius` with plain names for the columns; give one of the two"_msg);
  if (options.radii.size() > 1 && !options.balls.lengths && !options.balls.checkpoint.empty())
    throw UsageError("a `checkpoint` holds one `radius`"_msg);
}

}  // namespace

void check(const CentralityOptions& options) {
  if (options.measures.empty()) throw UsageError("name at least one measure");
  for (const Measure measure : options.measures) {
    if (std::count(options.measures.begin(), options.measures.end(), measure) > 1) {
      throw UsageError(fmt::format("the measure {} is named twice", name(measure)));
    }
  }
  if (options.top == 0U) throw UsageError("`top` must be at least 1"_msg);
  if (options.check == 0U) throw UsageError("`check` must be at least 1"_msg);
  if (options.refine && !options.top)
    throw UsageError("`refine` needs `top` K, the number of rows to make exact"_msg);
  if (options.refine && options.balls.threshold) {
    throw UsageError(
        "`refine` cannot bound the error of a run that `threshold` cuts short; leave one of them out"_msg);
  }
  check_ball_options(options.balls);
  check_radii(options);
  const SumSet sums = sums_for(options);
  // Only a list can rise, and it has fewer entries than characters.
  for (std::uint64_t d = 1;
       options.refine && options.measures.front() == Measure::discounted && d < options.discount.size(); ++d) {
    if (sums.discount(to_double(d + 1)) > sums.discount(to_double(d))) {
      throw UsageError(
          "`refine` cannot bound the error of a `discount` that rises; use `counter` exact instead"_msg);
    }
  }
  if (!of_family(options.measures, Family::spectral).empty()) check_spectral_options(options.spectral);
  if (!of_family(options.measures, Family::betweenness).empty()) check_betweenness(options);
}

CentralityResult centrality(const Graph& graph, const CentralityOptions& options, const Context& context) {
  const ThreadScope threads(context);
  check(options);
  return run_centrality(graph, options, std::nullopt, context).centrality;
}

Survey survey(const Graph& graph, const CentralityOptions& options, double alpha, const Context& context) {
  const ThreadScope threads(context);
  check(options);
  check(DistancesOptions{options.balls, alpha});
  if (!options.radii.empty())
    throw UsageError("a distance distribution takes no `radius`; give `max-distance`"_msg);
  return run_centrality(graph, options, alpha, context);
}

}  // namespace hyperball
