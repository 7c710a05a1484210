// Betweenness: chooses how to compute it, and turns scores over ordered pairs into the table's.
#include "host/betweenness/betweenness.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "host/base/words.hpp"
#include "host/betweenness/estimator.hpp"
#include "host/betweenness/goal.hpp"
#include "host/betweenness/uniform.hpp"
#include "host/graph/edges.hpp"
#include "host/graph/transpose.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

/// Keeps the choice of sources apart from the other uses of the seed.
constexpr std::uint64_t source_stream = 0x6265747765656eULL;

/// Exact scores take a search from each node with a weight, at one end of the paths or at the other.
bool has_fewer_targets(const PairGraph& graph) {
  return std::ranges::count(graph.weights, 0, &Ends::target) >
         std::ranges::count(graph.weights, 0, &Ends::source);
}

/// The sums keep 124 bits of the weight of all pairs. A pair should have 30 of those.
void notice_light_pairs(const PairGraph& graph, const CentralityOptions& options, const Context& context) {
  Ends total{0, 0};
  Ends least{HUGE_VAL, HUGE_VAL};
  const auto lower = [](double& so_far, double weight) {
    so_far = weight > 0 ? std::min(so_far, weight) : so_far;
  };
  for (const Ends own : graph.weights) {
    total += own;
    lower(least.source, own.source);
    lower(least.target, own.target);
  }
  for (std::size_t i = 0; options.demand && i < options.demand->size(); ++i)
    lower(least.source, (*options.demand)[i].amount);
  const double share = least.source / total.source * (options.demand ? 1 : least.target / total.target);
  if (share < 0x1p-94)
    context.notice(fmt::format(
        "the lightest pair has {:.2g} of the weight of all, and betweenness keeps no share below about 1e-37",
        share));
}

class BetweennessJob {
 public:
  BetweennessJob(const GraphData& graph, const BetweennessTask& task, const CentralityOptions& options,
                 const Context& context)
      : graph_(graph),
        task_(task),
        options_(options),
        context_(context),
        goal_(options),
        key_(draw(options.balls.seed, source_stream)),
        job_{SearchStages(context, options.balls.checkpoint, options.balls.checkpoint_seconds)} {
    for (std::size_t i = 0; options.demand && i < options.demand->size(); ++i)
      total_demand_ += (*options.demand)[i].amount;
  }

  /// The columns have errors unless they are exact.
  SampledScores run() {
    SampledScores scores;
    const bool weighted = options_.sources || options_.targets || options_.demand;
    if (graph_.out.nodes() < (task_.of_edges || options_.demand ? 2 : 3)) {
      scores.by_radius.assign(task_.radii.size(), {task_.of_edges ? 0 : graph_.out.nodes(), false});
      return scores;
    }
    if (task_.lengths) ties_.emplace(graph_, context_);
    // Streets and the like often come as a directed graph with every arc both ways.
    const bool both_ways = !graph_.directed || are_equal(graph_.out, graph_.in, task_.lengths);
    PairGraph graph{{both_ways ? graph_.out : graph_.in, graph_.out, graph_.bytes(), graph_.zones},
                    task_.lengths};
    weigh_pairs(graph, options_, context_);
    if (weighted) notice_light_pairs(graph, options_, context_);
    if (task_.of_edges && weighted) reverses_ = reverse_arcs(graph.successors, graph.predecessors);
    if (options_.betweenness.uniform || options_.betweenness.adaptive) {
      scores = sample_uniformly(graph, !graph_.directed, search_task(task_.radii), options_, key_);
      for (Estimates& column : scores.by_radius) column = as_rows(std::move(column));
      return scores;
    }
    turned_ = has_fewer_targets(graph);
    if (turned_) graph = graph.turned();

    // Trees fold only without a radius, so that column may be worth searches of its own.
    const auto is_like_first = [&](double radius) {
      return !Estimator::may_fold_trees(graph) || std::isinf(radius) == std::isinf(task_.radii[0]);
    };
    scores.by_radius.assign(task_.radii.size(), {0, false});
    add_columns(graph, is_like_first, scores);
    add_columns(graph, std::not_fn(is_like_first), scores);
    return scores;
  }

  /// The line for the summary. A tie that `refine` leaves is a notice too.
  std::string describe(const SampledScores& scores, RunRecord& record) const {
    if (!job_.device.empty()) record.device = job_.device;
    std::string apart;
    if (goal_.refine) {
      const Estimates rows = candidates(scores.by_radius[0]);
      if (goal_.are_apart(rows)) {
        apart = "; " + goal_.verdict(rows);
      } else {
        context_.notice(fmt::format("{}: {}", task_.name, goal_.verdict(rows)));
      }
    }
    if (scores.samples == 0) return fmt::format("{}: exact", task_.name);
    record.samples = scores.samples;
    const auto is_estimate = [](const Estimates& column) { return column.errors.has_value(); };
    const Estimates rows = candidates(*std::ranges::find_if(scores.by_radius, is_estimate));
    record.samples_error = goal_.error_of(rows);
    return fmt::format("{}: {} of {}; standard error {} for the best {}{}", task_.name, grouped(scores.samples),
                       counted(graph_.out.nodes(), "source"), percent(*record.samples_error),
                       grouped(std::min<std::uint64_t>(goal_.top, rows.values.size())), apart);
  }

  /// Says which part of the demand is in no flow.
  void notice_trips(const SampledScores& scores) const {
    double staying = 0;
    for (const Trip& trip : options_.demand.value())
      staying += trip.origin == trip.destination ? trip.amount : 0;
    if (staying > 0)
      context_.notice(fmt::format("of the demand of {:.9g}, {:.9g} ends where it starts and takes no arc",
                                  total_demand_, staying));
    if (stranded_ == 0) return;
    const double radius = std::ranges::max(task_.radii);
    context_.notice(fmt::format("of the demand of {:.9g}, {}{:.9g} has no path{}", total_demand_,
                                scores.samples > 0 ? "about " : "", stranded_,
                                std::isfinite(radius) ? fmt::format(" within {}", radius) : ""));
  }

  [[nodiscard]] bool shows_errors() const {
    return options_.betweenness.samples || options_.betweenness.adaptive || goal_.error || goal_.refine;
  }

 private:
  SearchTask search_task(std::vector<double> radii) {
    return {task_.of_edges, std::move(radii), ties_ ? &*ties_ : nullptr, context_, job_};
  }

  /// The first columns that are estimates choose the number of sources, and later ones take as many.
  template <class Wanted>
  void add_columns(const PairGraph& graph, Wanted wanted, SampledScores& scores) {
    std::vector<double> radii;
    std::ranges::copy_if(task_.radii, std::back_inserter(radii), wanted);
    if (radii.empty()) return;
    Estimator estimator(graph, search_task(radii));
    if (scores.samples == 0 && shows_errors()) {
      sample(estimator);
      scores.samples = estimator.exact() ? 0 : estimator.sampled();
    } else {
      estimator.add_wave(scores.samples > 0 ? scores.samples : UINT64_MAX, key_);
    }
    for (std::size_t i = 0, own = 0; i < task_.radii.size(); ++i) {
      if (wanted(task_.radii[i])) scores.by_radius[i] = as_rows(estimator.scores(own++));
    }
    stranded_ = estimator.stranded();
  }

  void sample(Estimator& estimator) const {
    // Close sources share more of their work, so exact scores cost little more than a sample of half.
    const auto add_wave = [&](std::uint64_t sources) {
      if (2 * (estimator.sampled() + sources) >= estimator.all_sources()) return estimator.search_all();
      estimator.add_wave(sources, key_);
    };
    const std::optional<std::uint64_t> samples = options_.betweenness.samples;
    if (samples) estimator.add_wave(*samples, key_);
    if (!goal_.error && !goal_.refine) return;
    if (!estimator.exact() && estimator.sampled() < SampleGoal::first_sources)
      add_wave(SampleGoal::first_sources - estimator.sampled());
    while (!estimator.exact()) {
      const double more =
          (goal_.growth(candidates(as_rows(estimator.scores(0)))) - 1) * to_double(estimator.sampled());
      if (more == 0) return;
      // Whole batches, both ways.
      add_wave(divide_up(static_cast<std::uint64_t>(more), 2 * batch_lanes) * 2 * batch_lanes);
    }
  }

  /// Over ordered pairs of a directed graph or a demand, or unordered ones of another graph, or as shares of
  /// all.
  [[nodiscard]] Estimates as_rows(Estimates scores) const {
    if (task_.of_edges && (turned_ || !graph_.directed)) {
      Estimates edges(scores.values.size() / (graph_.directed ? 1 : 2), scores.errors.has_value());
      std::size_t row = 0;
      each_edge(graph_, [&](std::uint64_t arc, Node, Node) {
        const std::uint64_t back = reverses_.empty() ? arc : reverses_[arc];
        const double along = graph_.directed ? 0 : 1;
        edges.set(row++, {along * scores.values[arc] + scores.values[back],
                          along * scores.error(arc) + scores.error(back)});
      });
      scores = std::move(edges);
    }
    const double nodes = to_double(graph_.out.nodes());
    const double pairs = total_demand_ > 0 ? total_demand_ : (nodes - 1) * (task_.of_edges ? nodes : nodes - 2);
    const double divisor = options_.normalize ? pairs : graph_.directed || options_.demand ? 1 : 2;
    // Rounding must not put a score above the number of pairs. Linear scaling may, and is unbiased only so.
    const auto scale = [&](double& value) {
      value = value == 0 ? 0 : (value < pairs * (1 + 1e-12) ? std::min(value, pairs) : value) / divisor;
    };
    std::ranges::for_each(scores.values, scale);
    if (scores.errors) std::ranges::for_each(*scores.errors, scale);
    return scores;
  }

  /// The rows from which the table takes its best.
  [[nodiscard]] Estimates candidates(const Estimates& scores) const {
    if (!options_.nodes) return scores;
    const std::set<std::size_t> distinct(options_.nodes->begin(), options_.nodes->end());
    return scores.rows(std::vector(distinct.begin(), distinct.end()));
  }

  const GraphData& graph_;
  const BetweennessTask& task_;
  const CentralityOptions& options_;
  const Context& context_;
  SampleGoal goal_;
  std::uint64_t key_;
  SearchJob job_;
  std::optional<Ties> ties_;
  bool turned_ = false;  ///< Whether the searches go from the targets, against the arcs.
  std::vector<std::uint64_t>
      reverses_;  ///< Of the arcs, unless each scores as its reverse does or none is needed.
  double total_demand_ = 0;
  double stranded_ = 0;
};

}  // namespace

void check_betweenness(const CentralityOptions& options) {
  const BetweennessOptions& given = options.betweenness;
  if (given.samples == 0U) throw UsageError("`samples` must be at least 1"_msg);
  if (given.uniform && !given.samples && !given.adaptive)
    throw UsageError("`uniform` needs `samples`, the number of sources to draw"_msg);
  if (options.demand && (given.uniform || given.adaptive))
    throw UsageError(
        "a `demand` has its origins drawn by their amounts; leave out `uniform` and `adaptive`"_msg);
  if (!given.adaptive) return;
  if (!(*given.adaptive > 0 && std::isfinite(*given.adaptive))) {
    throw UsageError(fmt::format("`adaptive` must be a number above 0, not {}"_msg, *given.adaptive));
  }
  if (!options.top) throw UsageError("`adaptive` needs `top`, the number of nodes that must stand out"_msg);
}

std::vector<Estimates> betweenness(const Graph& graph, const BetweennessTask& task,
                                   const CentralityOptions& options, const Context& context,
                                   RunRecord& record) {
  BetweennessJob job(graph.data(), task, options, context);
  SampledScores found = job.run();
  record.details.push_back(job.describe(found, record));
  if (options.demand) job.notice_trips(found);
  for (Estimates& column : found.by_radius) {
    if (job.shows_errors() && !column.errors) column.errors.emplace(column.values.size());
  }
  return std::move(found.by_radius);
}

}  // namespace hyperball
