#include "host/analysis/distance_scores.hpp"

#include <cmath>
#include <numbers>

#include "host/analysis/distribution.hpp"
#include "host/analysis/lengths.hpp"
#include "host/analysis/ranking.hpp"
#include "host/analysis/refine.hpp"
#include "host/analysis/spot_check.hpp"
#include "host/engine/source_search.hpp"

namespace hyperball {
namespace {

void append(std::vector<Column>& columns, std::vector<Column> more) {
  for (Column& column : more) columns.push_back(std::move(column));
}

bool has_eccentricity(const DistanceMeasures& measures) { return measures.request().sums.eccentricity; }

}  // namespace

DistanceScores::DistanceScores(const Graph& graph, const CentralityOptions& options, const Context& context,
                               RunRecord& record)
    : graph_(graph), options_(options), context_(context), record_(record) {
  for (const Radius& radius : radii_of(options, greatest_distance(options.balls)))
    radii_.emplace_back(graph, options, radius);
}

const LengthSums& DistanceScores::lengths() {
  if (!length_sums_) {
    const double columns =
        8 * to_double(radii_.size() * radii_[0].request().sums.result_columns) * to_double(graph_.nodes());
    length_graph_.emplace(
        radii_[0].graph(), true,
        columns + FarSample::bytes(graph_.nodes(), graph_.arcs()) + Eccentricities::bytes(graph_.nodes()),
        context_);
    length_sums_.emplace(*length_graph_, radii_[0].request(), context_);
  }
  return *length_sums_;
}

Extremes& DistanceScores::extremes(const DistanceMeasures& measures) {
  if (!extremes_)
    extremes_.emplace(measures.graph(), measures.request(), options_.balls.lengths ? &lengths() : nullptr,
                      options_.balls, context_);
  return *extremes_;
}

bool DistanceScores::exact(const DistanceMeasures& measures) const {
  return options_.balls.lengths ? sampled_sources(graph_, measures.request(), measures.radius().limit) == 0
                                : traits(measures.request().counter).batched;
}

bool DistanceScores::exact() const {
  return std::ranges::all_of(radii_, [&](const DistanceMeasures& measures) { return exact(measures); });
}

void DistanceScores::plan(bool with_columns) {
  if (options_.balls.lengths) return;
  job_.emplace(radii_[0].graph(), radii_[0].request(), context_);
  if (with_columns && ((options_.refine && !exact()) || options_.check))
    check_search_fits(radii_[0].graph(), radii_[0].request(), context_);
}

void DistanceScores::by_arcs(const DistanceMeasures& measures, std::optional<double> alpha,
                             DistancesResult& distances, std::vector<Column>* columns) {
  if (job_) {
    notice_limits(job_->plan(), options_.balls, context_);
  } else {
    job_.emplace(measures.graph(), measures.request(), context_);
  }
  const BallResult before =
      std::exchange(balls_, job_->run([&](const BallJob& so_far) { return measures.mean_error(so_far); }));
  balls_.unions += before.unions;
  balls_.rounds = std::max(balls_.rounds, before.rounds);
  balls_.measured_error = std::max(balls_.measured_error, before.measured_error);
  if (columns != nullptr) {
    append(*columns, measures.columns(*job_));
    record_.typical_error = std::max(record_.typical_error, measures.typical_error(*job_));
  }
  const PairCounts counts = pair_counts(*job_);
  job_.reset();
  const bool whole = exact(measures) && !options_.balls.threshold;
  if (alpha)
    distances = distances_by_arcs(graph_, counts, balls_.counter, {options_.balls, *alpha}, extremes(measures));
  if (columns != nullptr && has_eccentricity(measures) && !whole) {
    const auto column = std::ranges::find(*columns, measures.column_name(Measure::eccentricity), &Column::name);
    extremes(measures).complete(column->values, alpha.has_value(), record_);
  }
  extremes_.reset();
}

void DistanceScores::exactly_by_length(std::vector<Column>& columns) {
  std::vector<double> limits;
  std::vector<std::pair<const DistanceMeasures*, std::vector<Column>>> parts;
  for (const DistanceMeasures& measures : radii_) {
    if (!exact(measures)) continue;
    limits.push_back(measures.radius().limit);
    parts.emplace_back(&measures, measures.empty_columns(graph_.nodes()));
  }
  if (parts.empty()) return;
  const std::vector<Node>& nodes = lengths().graph.order;
  lengths().search(nodes, limits, [&](std::size_t i, std::span<const NodeSums> sums) {
    for (std::size_t r = 0; r < parts.size(); ++r)
      parts[r].first->set_row(parts[r].second, nodes[i], nodes[i], sums[r]);
  });
  for (auto& part : parts) append(columns, std::move(part.second));
  record_searches(0, 1, record_);
}

void DistanceScores::sampled_by_length(const DistanceMeasures& measures, std::vector<Column>& columns) {
  std::vector<Column> own = measures.empty_columns(graph_.nodes());
  if (measures.request().sums.sums.empty()) {
    record_searches(0, 1, record_);
    return append(columns, std::move(own));
  }
  const std::uint32_t sources = sampled_sources(graph_, measures.request(), measures.radius().limit);
  FarSample sample(lengths(), sources);
  const auto gauge = [&] { return measures.mean_error([&](Node node) { return sample.at(node); }); };
  record_.measured_error = add_runs(
      options_.balls, [&](std::uint32_t) { sample.add_run(); }, gauge, context_);
  // A normal error's mean size is this share of its standard deviation.
  if (sample.runs() == 1) record_.typical_error = std::sqrt(2 / std::numbers::pi) * gauge();
  record_searches(sources, sample.runs(), record_);
  for (Node node = 0; node < graph_.nodes(); ++node) {
    const NodeSums sums = sample.at(node);
    measures.set_row(own, node, node, sums);
    if (options_.refine)
      errors_.push_back(measures.evaluate(measures.measures()[0], node, sums).standard_error);
  }
  append(columns, std::move(own));
}

std::vector<Column> DistanceScores::of_all_nodes(bool with_columns, std::optional<double> alpha,
                                                 DistancesResult& distances) {
  std::vector<Column> columns;
  if (!options_.balls.lengths) {
    for (const DistanceMeasures& measures : radii_)
      by_arcs(measures, alpha, distances, with_columns ? &columns : nullptr);
    return columns;
  }
  if (alpha)
    distances = distances_by_length(graph_, lengths(), {options_.balls, *alpha}, extremes(radii_[0]), record_);
  if (!with_columns) return columns;
  exactly_by_length(columns);
  for (const DistanceMeasures& measures : radii_) {
    if (exact(measures)) continue;
    sampled_by_length(measures, columns);
    if (!has_eccentricity(measures)) continue;
    const auto column = std::ranges::find(columns, measures.column_name(Measure::eccentricity), &Column::name);
    extremes(measures).complete(column->values, alpha.has_value(), record_);
  }
  return columns;
}

std::vector<NodeSums> DistanceScores::search(const DistanceMeasures& measures, std::span<const Node> nodes,
                                             BallResult& result) {
  if (!options_.balls.lengths)
    return search_from(measures.graph(), nodes, measures.request(), context_, result);
  std::vector<NodeSums> sums(nodes.size());
  lengths().search(nodes, {&measures.radius().limit, 1},
                   [&](std::size_t i, std::span<const NodeSums> found) { sums[i] = found[0]; });
  result.searched += nodes.size();
  record_searches(0, 1, record_);
  return sums;
}

std::vector<Column> DistanceScores::of_nodes(std::span<const Node> nodes) {
  std::vector<Column> columns;
  const std::uint64_t before = balls_.searched;
  for (const DistanceMeasures& measures : radii_) {
    balls_.searched = before;
    if (!empty()) append(columns, measures.columns(nodes, search(measures, nodes, balls_)));
  }
  return columns;
}

Table DistanceScores::best_rows(const std::vector<Column>& estimates) {
  const DistanceMeasures& first = radii_[0];
  const std::vector<double>& scores =
      std::ranges::find(estimates, first.column_name(options_.measures[0]), &Column::name)->values;
  const std::uint64_t top = options_.top.value();
  ExactRows best;
  if (exact(first)) {
    for (const std::size_t row : best_positions(scores, low_is_best(name(options_.measures[0])), top))
      best.nodes.push_back(static_cast<Node>(row));
  } else if (options_.balls.lengths) {
    best = refine_by_length(first, scores, errors_, top,
                            [&](std::span<const Node> nodes) { return search(first, nodes, balls_); });
  } else {
    best = refine_by_arcs(first, scores, options_, context_, balls_);
  }
  if (radii_.size() == 1) return {best.nodes, first.columns(best.nodes, best.sums)};
  const std::uint64_t searched = balls_.searched;
  Table rows{best.nodes, of_nodes(best.nodes)};
  balls_.searched = std::max<std::uint64_t>(searched, best.nodes.size());
  return rows;
}

void DistanceScores::check_against_searches(const std::vector<Column>& estimates, std::uint64_t count) {
  for (const DistanceMeasures& measures : radii_) {
    BallResult uncounted;
    spot_check(
        measures, estimates, count,
        [&](std::span<const Node> nodes) { return search(measures, nodes, uncounted); }, record_);
  }
}

void DistanceScores::finish_record() {
  record_balls(balls_, record_);
  record_.checked = balls_.searched;
}

}  // namespace hyperball
