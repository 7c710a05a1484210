// The public analyses. Each family of measures gives its columns; here they become one table.
#include "hyperball/centrality.hpp"

#include <set>

#include "host/analysis/distance_method.hpp"
#include "host/analysis/ranking.hpp"
#include "host/analysis/spot_check.hpp"
#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/betweenness/betweenness.hpp"
#include "host/engine/checkpoint.hpp"
#include "kernels/cpu/simd.hpp"

namespace hyperball {
namespace {

RunRecord begin_record(const BallOptions& options, const Context& context) {
  if (context.device == Device::cuda) usable_gpus(context, {1});
  RunRecord record;
  record.simd = name(resolve_simd(context.simd));
  record.threads = static_cast<unsigned>(thread_count());
  record.seed = options.seed;
  return record;
}

std::unique_ptr<DistanceMethod> distance_method(const DistanceTask& task, bool used, const Context& context,
                                                RunRecord& record) {
  return (task.lengths && used ? by_searches : by_counters)(task, context, record);
}

/// Throws unless the sources, the targets and the demand are of this graph, and some pair counts.
void check_pair_weights(const Graph& graph, const CentralityOptions& options) {
  for (const auto& [ends, option] :
       {std::pair(&options.sources, "`sources`"_msg), std::pair(&options.targets, "`targets`"_msg)}) {
    if (!*ends) continue;
    require_one_each((*ends)->size(), graph.nodes(), "weight");
    if (std::ranges::count(**ends, 0) == std::ssize(**ends))
      throw UsageError(fmt::format("no node has a weight above 0 in {}, so no pair would count", option));
  }
  if (!options.demand) return;
  for (const Trip& trip : *options.demand) {
    if (const Node node = std::max(trip.origin, trip.destination); node >= graph.nodes())
      throw UsageError(fmt::format("the graph has no node number {}", node));
  }
  if (std::ranges::count(*options.demand, 0, &Trip::amount) == std::ssize(*options.demand))
    throw UsageError("no amount in `demand` is above 0, so no pair would count"_msg);
}

/// One call of `centrality` or `survey`.
class Assembly {
 public:
  /// With `alpha`, the distance distribution comes too.
  Assembly(const Graph& graph, const CentralityOptions& options, std::optional<double> alpha,
           const Context& context)
      : graph_(graph),
        options_(options),
        alpha_(alpha),
        context_(context),
        record_(begin_record(options.balls, context)),
        task_(graph, options, alpha.has_value()),
        method_(
            distance_method(task_,
                            alpha || asks_for(Family::distance) || asks_for(Family::betweenness) ||
                                (options.balls.lengths && std::ranges::any_of(options.measures, needs_sources)),
                            context, record_)) {}

  Survey run() && {
    // Rows that are chosen by a list or by another family get exact distance scores, and need no estimates.
    const bool chosen = options_.nodes || (options_.refine && family(options_.measures[0]) != Family::distance);
    const bool of_all_nodes = asks_for(Family::distance) && (!chosen || has_fewer_sources_than_rows());
    check_inputs(chosen);
    if (of_all_nodes || alpha_) method_->plan(of_all_nodes && !chosen && (needs_refining() || options_.check));

    // The quick families go first, since one of their measures may turn out to be undefined.
    add_spectral();
    add_structural();
    add_betweenness();
    if (is_of_edges(options_.measures[0])) list_edges();
    if (asks_for(Family::distance) || alpha_) {
      const std::uint64_t nodes = of_all_nodes || alpha_ ? task_.sources
                                  : options_.nodes       ? options_.nodes->size()
                                                         : options_.top.value();
      if (auto quicker = by_hierarchy(task_, {nodes, alpha_.has_value()}, context_, record_))
        method_ = std::move(quicker);
    }
    const bool refines = of_all_nodes && needs_refining();
    MeasureColumns by_distance = of_all_nodes ? method_->all_nodes() : MeasureColumns();
    DistancesResult distribution = alpha_ ? method_->distribution(*alpha_) : DistancesResult();
    if (of_all_nodes && !chosen) complete_and_check(by_distance);

    if (chosen) {
      std::ranges::move(std::exchange(by_distance, {}), std::back_inserter(columns_));
      keep(options_.nodes ? std::vector<std::size_t>(options_.nodes->begin(), options_.nodes->end())
                          : best_of(columns_));
      if (!of_all_nodes) by_distance = search_kept_rows();
    } else if (refines) {
      by_distance = refine(by_distance);
    }
    std::ranges::move(by_distance, std::back_inserter(columns_));
    if (options_.top) keep(best_of(columns_));
    distribution.record = record_;
    return {{named_table(), record_}, std::move(distribution)};
  }

 private:
  [[nodiscard]] bool asks_for(Family wanted) const { return !of_family(options_.measures, wanted).empty(); }

  [[nodiscard]] bool is_exact() const {
    return std::ranges::all_of(method_->radii, [&](const auto& within) { return method_->exact(within); });
  }
  [[nodiscard]] bool needs_refining() const { return options_.refine && !is_exact(); }

  /// Searches from the sources then give the listed rows sooner than searches from those do.
  [[nodiscard]] bool has_fewer_sources_than_rows() const {
    return options_.nodes && task_.sources < options_.nodes->size() && task_.starts_at_sources() &&
           options_.balls.checkpoint.empty() && is_exact();
  }

  void check_inputs(bool chosen) const {
    if (asks_for(Family::spectral)) spectral::check_inputs(graph_, options_.spectral);
    for (const Node node : options_.nodes.value_or(std::vector<Node>())) {
      if (node >= graph_.nodes()) throw UsageError(fmt::format("the graph has no node number {}", node));
    }
    if (!task_.weights.doubt.empty() && (alpha_ || !task_.sums.sums.empty()))
      context_.notice(task_.weights.doubt);
    if (chosen && options_.check && asks_for(Family::distance))
      context_.notice("`check` has no effect on searches from chosen nodes, which are exact"_msg);
    if (chosen && !alpha_ && asks_for(Family::distance) && !task_.lengths &&
        (!options_.balls.checkpoint.empty() || options_.balls.threshold))
      context_.notice("`checkpoint` and `threshold` have no effect on searches from chosen nodes"_msg);
  }

  void add(Measure measure, structural::Values column) {
    columns_.push_back({{0, false}, measure, HUGE_VAL, column.kind});
    columns_.back().values = std::move(column.values);
  }

  void list_edges() {
    std::vector<Node>& sources = rows_.nodes.emplace();
    std::vector<Node>& targets = rows_.targets.emplace();
    each_edge(graph_.data(), [&](std::uint64_t, Node source, Node target) {
      sources.push_back(source);
      targets.push_back(target);
    });
  }

  void add_spectral() {
    const std::vector<Measure> measures = of_family(options_.measures, Family::spectral);
    if (measures.empty()) return;
    std::vector<spectral::Task> tasks;
    tasks.reserve(measures.size());
    for (const Measure measure : measures)
      tasks.push_back({name(measure), std::get<spectral::Solver>(facts(measure).method)});
    std::vector<std::vector<double>> scores =
        spectral::scores(graph_, tasks, options_.spectral, context_, record_);
    for (std::size_t i = 0; i < measures.size(); ++i) add(measures[i], {std::move(scores[i])});
  }

  void add_structural() {
    structural::Job job(graph_.data(), options_, context_);
    for (const Measure measure : of_family(options_.measures, Family::structural)) {
      const Phase phase(std::string(name(measure)), context_);
      job.column_bytes = to_double((columns_.size() + 1) * 8 * graph_.nodes());
      job.require(0, name(measure));
      add(measure, std::get<StructuralFormula>(facts(measure).method)(job));
    }
  }

  void add_betweenness() {
    for (const Measure measure : of_family(options_.measures, Family::betweenness)) {
      const Phase phase("betweenness", context_);
      const BetweennessTask task{name(measure), is_of_edges(measure), task_.lengths,
                                 radii_of(options_, Family::betweenness)};
      std::vector<Estimates> by_radius = betweenness(task_.graph, task, options_, context_, record_);
      for (std::size_t i = 0; i < task.radii.size(); ++i)
        columns_.push_back({std::move(by_radius[i]), measure, task.radii[i]});
    }
  }

  void complete_and_check(MeasureColumns& columns) {
    for (const DistanceMeasures& within : method_->radii) {
      if (task_.sums.eccentricity && !method_->exact(within))
        method_->complete_eccentricities(
            within, find_column(columns, Measure::eccentricity, within.radius).values, alpha_.has_value());
      const NodeSearch search = [&](std::span<const Node> nodes) {
        return method_->search(within, nodes, false);
      };
      if (options_.check)
        spot_check(within, columns, *options_.check, !options_.radii.empty(), search, record_);
    }
  }

  /// The column that ranks the rows.
  const std::vector<double>& leading(MeasureColumns& columns) const {
    return find_column(columns, options_.measures[0], radii_of(options_, family(options_.measures[0]))[0])
        .values;
  }

  [[nodiscard]] std::vector<std::size_t> best_of(MeasureColumns& columns) const {
    return best_by(options_.measures[0], leading(columns), options_.top.value());
  }

  /// Only these of the present rows, in this order.
  void keep(const std::vector<std::size_t>& rows) {
    keep_rows(columns_, rows);
    rows_ = take_rows(rows_, rows);
  }

  MeasureColumns search_kept_rows() {
    MeasureColumns columns;
    if (!asks_for(Family::distance)) return columns;
    const std::vector<Node>& nodes = rows_.nodes.value();
    for (const DistanceMeasures& within : method_->radii)
      std::ranges::move(within.columns(nodes, method_->search(within, nodes, true)),
                        std::back_inserter(columns));
    record_.checked = std::max<std::uint64_t>(record_.checked, std::set(nodes.begin(), nodes.end()).size());
    return columns;
  }

  /// Keeps the exact top rows, and returns their distance scores.
  MeasureColumns refine(MeasureColumns& estimates) {
    const DistanceMeasures& first = method_->radii[0];
    if (method_->exact(first)) {
      keep(best_of(estimates));
      return search_kept_rows();
    }
    const ExactRows best = method_->refine(leading(estimates), options_.top.value());
    record_.checked = best.searched;
    keep({best.nodes.begin(), best.nodes.end()});
    return method_->radii.size() == 1 ? first.columns(best.nodes, best.sums) : search_kept_rows();
  }

  /// Each measure for each radius, and after it any standard errors, in the order asked for.
  Table named_table() {
    for (const Measure measure : options_.measures) {
      for (const double radius : radii_of(options_, family(measure))) {
        MeasureColumn& column = find_column(columns_, measure, radius);
        const double shown = options_.radii.empty() ? HUGE_VAL : radius;
        rows_.columns.push_back({column_name(measure, shown), std::move(column.values)});
        if (column.kind != ColumnKind::real) rows_.kinds[rows_.columns.back().name] = column.kind;
        if (column.errors)
          rows_.columns.push_back({column_name(measure, shown, true), std::move(*column.errors)});
      }
    }
    return std::move(rows_);
  }

  const Graph& graph_;
  const CentralityOptions& options_;
  std::optional<double> alpha_;
  const Context& context_;
  RunRecord record_;
  DistanceTask task_;
  std::unique_ptr<DistanceMethod> method_;
  MeasureColumns columns_;
  Table rows_;  ///< Says which nodes or edges the rows are, and gets its columns last.
};

/// Runs `attempt` again on the CPU if a GPU fails.
template <class Attempt>
auto analyse(const Graph& graph, const BallOptions& options, const Context& context, Attempt attempt) {
  const ThreadScope threads(context);
  return with_cpu_in_reserve(context, graph.data().gpu_has_failed, [&](const Context& own) {
    const Phase phase("scores", own);
    decltype(attempt(own)) result;
    distrusting_gpus(options.checkpoint, own, [&] { result = attempt(own); });
    return result;
  });
}

Survey run_centrality(const Graph& graph, const CentralityOptions& options, std::optional<double> alpha,
                      const Context& context) {
  const Stopwatch watch;
  check_pair_weights(graph, options);
  Survey found = analyse(graph, options.balls, context,
                         [&](const Context& own) { return Assembly(graph, options, alpha, own).run(); });
  found.centrality.record.seconds = found.distances.record.seconds = watch.seconds();
  return found;
}

}  // namespace

CentralityResult centrality(const Graph& graph, const CentralityOptions& options, const Context& context) {
  check(options);
  return run_centrality(graph, options, std::nullopt, context).centrality;
}

Survey survey(const Graph& graph, const CentralityOptions& options, double alpha, const Context& context) {
  check(options);
  check(DistancesOptions{options.balls, alpha});
  if (!options.radii.empty())
    throw UsageError("a distance distribution takes no `radius`; give `max-distance`"_msg);
  return run_centrality(graph, options, alpha, context);
}

DistancesResult distances(const Graph& graph, const DistancesOptions& options, const Context& context) {
  const Stopwatch watch;
  check(options);
  const DistanceTask task(graph, options.balls);
  if (graph.weighted() && !task.lengths)
    context.notice("distances count arcs, and ignore their weights without `lengths`"_msg);
  if (!task.weights.doubt.empty()) context.notice(task.weights.doubt);
  DistancesResult found = analyse(graph, options.balls, context, [&](const Context& own) {
    RunRecord record = begin_record(options.balls, own);
    std::unique_ptr<DistanceMethod> method = by_hierarchy(task, {graph.nodes(), true}, own, record);
    if (!method) method = distance_method(task, true, own, record);
    method->plan(false);
    DistancesResult result = method->distribution(options.alpha);
    result.record = record;
    return result;
  });
  if (!task.shows_errors()) found.record.measured_error.reset();
  found.record.seconds = watch.seconds();
  return found;
}

}  // namespace hyperball
