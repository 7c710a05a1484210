// Distances by arcs, from the engine. One pass for each radius gives both the sums and the distribution.
#include <numeric>

#include "host/analysis/distance_method.hpp"
#include "host/analysis/distribution.hpp"
#include "host/analysis/extremes.hpp"
#include "host/analysis/few_sources.hpp"
#include "host/base/words.hpp"
#include "host/engine/ball_job.hpp"
#include "host/engine/heavy_nodes.hpp"
#include "host/engine/source_search.hpp"

namespace hyperball {
namespace {

/// Says where the plan, or the counter, falls short of the options.
void notice_limits(const Plan& plan, const DistanceTask& task, const Context& context) {
  const BallOptions& options = task.options;
  const CounterTraits& counter = traits(plan.counter);
  if (plan.narrowed || !plan.sink_rows || (plan.spill && !options.spill))
    context.machine_notice("to fit in memory: " + plan.describe());
  if (counter.batched && options.counter != CounterType::automatic && options.registers > 0)
    context.notice(fmt::format("`registers` has no effect on the {} counter"_msg, counter.name));
  if (options.threshold) {
    context.notice(
        "`threshold` is unsafe: growth can pause and then resume, and the results can then be far off"_msg);
  }
  const std::vector<std::uint64_t>& weights = task.weights.units;
  if (counter.weighing == Weighing::replicas && !weights.empty() &&
      static_cast<double>(*std::max_element(weights.begin(), weights.end())) >
          0.1 * std::accumulate(weights.begin(), weights.end(), 0.0)) {
    context.notice(
        "a node with over a tenth of all weight hides the growth of its own ball; get its scores with `nodes`"_msg);
  }
  const double bias = counter.bias(plan.registers);
  if (options.error && *options.error < bias) {
    context.notice(
        fmt::format("`error` {} is below the counter's bias of up to {}, which more runs do not remove; "
                    "use more `registers` or `counter` exact"_msg,
                    percent(*options.error), percent(bias)));
  }
}

/// A job's sums, with those of any heavy nodes that it left out.
struct JobSums {
  const DistanceMeasures& within;
  const BallJob& job;
  const std::optional<HeavyNodes>& heavy;

  /// Nothing if another rank owns the node.
  [[nodiscard]] std::optional<NodeSums> owned(Node node) const {
    const std::optional<Node> entry = job.entry_of(node);
    if (!entry) return std::nullopt;
    NodeSums sums = job.sums_at(*entry, node);
    if (job.totals().runs() >= 2 && job.resolution() > 0 && !job.totals().is_exact(*entry)) {
      sums.doubt(job.resolution() / to_double(job.totals().runs()));
      job.doubt_rounding(sums);
      if (within.ends_after_round_1(node)) sums = {.value = sums.value, .eccentricity = sums.eccentricity};
    }
    if (heavy) heavy->add_to(sums, node);
    return sums;
  }

  [[nodiscard]] MeasureColumns columns() const {
    const Node nodes = within.graph.predecessors.nodes();
    MeasureColumns made = within.empty_columns(nodes);
    parallel_ranges(nodes, 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (auto node = static_cast<Node>(first); node < last; ++node) {
        const std::optional<NodeSums> sums = owned(node);
        if (sums) within.set_row(made, node, node, *sums);
        if (!sums && job.scores_unreached(node)) within.set_row(made, node, node, {});
      }
    });
    for (MeasureColumn& column : made) {
      job.partition().complete(std::as_writable_bytes(std::span(column.values)));
      if (column.errors) job.partition().complete(std::as_writable_bytes(std::span(*column.errors)));
    }
    return made;
  }

  /// The mean relative error of the least certain measure, as the job's probe sees it, if there is one.
  [[nodiscard]] std::optional<double> typical_error() const {
    if (job.probe() == nullptr) return std::nullopt;
    std::vector<ErrorProbe::Watched> watched = job.probe()->findings();
    std::erase_if(watched, [&](const ErrorProbe::Watched& one) { return !job.entry_of(one.node); });
    const auto node_at = [&](Node i) {
      const Node node = watched[i].node;
      const Node entry = job.entry_of(node).value();
      NodeSums sums = job.totals().is_exact(entry) ? NodeSums() : watched[i].sums;
      sums.value = job.sums_at(entry, node).value;
      if (!job.totals().is_exact(entry) && !within.ends_after_round_1(node)) job.doubt_rounding(sums);
      if (heavy) heavy->add_to(sums, node);
      return std::pair(node, sums);
    };
    return mean_per_deviation * within.mean_error(watched.size(), node_at, &job.partition());
  }

  [[nodiscard]] PairCounts pair_counts() const {
    PairCounts counts{.runs = job.growth(), .resolution = job.resolution()};
    for (std::size_t run = 0; heavy && run < counts.runs.size(); ++run) heavy->add_to(counts.runs[run]);
    return counts;
  }
};

class ByCounters final : public DistanceMethod {
 public:
  using DistanceMethod::DistanceMethod;

  void plan(bool with_search) override {
    if (!suits_plain_searches(radii[0], context_)) begin_job(radii[0]);
    if (with_search) check_search_fits(radii[0].graph, radii[0].request, context_);
  }

  [[nodiscard]] bool exact(const DistanceMeasures& within) const override {
    return (traits(within.request.counter).batched && !task_.options.threshold) ||
           std::ranges::count(found_exact_, within.radius) > 0;
  }

  MeasureColumns all_nodes() override {
    if (!job_) return search_from_few(radii, context_, record_);
    MeasureColumns columns;
    for (DistanceMeasures& within : radii) {
      const JobSums sums = run(within, 0);
      std::ranges::move(sums.columns(), std::back_inserter(columns));
      record_.typical_error = std::max(record_.typical_error, sums.typical_error());
      job_.reset();
    }
    return columns;
  }

  void complete_eccentricities(const DistanceMeasures& within, std::vector<double>& bounds,
                               bool in_passing) override {
    if (!extremes_) extremes_.emplace(within.graph, within.request, nullptr, task_.options, context_);
    extremes_->complete(bounds, in_passing, record_);
    extremes_.reset();
  }

  std::vector<NodeSums> search(const DistanceMeasures& within, std::span<const Node> nodes,
                               bool recorded) override {
    RunRecord unrecorded;
    return search_from(within.graph, nodes, within.request, context_, recorded ? record_ : unrecorded);
  }

  ExactRows refine(std::span<const double> estimates, std::uint64_t top) override {
    return refine_by_arcs(radii[0], estimates, top, counter_,
                          heavy_ ? heavy_->other_weights() : task_.weights.units, context_, record_);
  }

  DistancesResult distribution(double alpha) override {
    if (job_) run(radii[0], alpha);
    job_.reset();
    std::size_t rounds = 0;
    for (const std::vector<double>& pairs : counts_.runs) rounds = std::max(rounds, pairs.size());
    const Diameter seen{
        to_double(traits(counter_).settling && !exact(radii[0]) ? divide_up(rounds, 2) : rounds),
        exact(radii[0])};
    const Diameter found = extremes_.emplace(radii[0].graph, radii[0].request, nullptr, task_.options, context_)
                               .diameter(seen, record_);
    counts_.longest = found.length;
    const auto diameter = static_cast<std::ptrdiff_t>(found.length);

    // What a settling counter finds after the last round that there can be belongs to that round.
    for (std::vector<double>& pairs : counts_.runs) {
      if (!found.exact || std::ssize(pairs) <= diameter) continue;
      pairs.begin()[diameter - 1] += std::accumulate(pairs.begin() + diameter, pairs.end(), 0.0);
      pairs.erase(pairs.begin() + diameter, pairs.end());
    }
    DistancesResult result = summarise_distances(task_, counts_, alpha);
    // The table ends at the diameter even where that is only a lower bound.
    for (std::vector<double>* column : {&result.neighbourhood_function, &result.neighbourhood_function_se}) {
      if (!column->empty()) column->erase(column->begin() + diameter, column->end() - 1);
    }
    result.diameter = static_cast<std::uint64_t>(diameter);
    if (task_.shows_errors()) result.pairs_at_se.resize(result.diameter + 1);
    found.copy_to(result);
    return result;
  }

 private:
  /// Only the plan tells the counter: a checkpoint may have been begun with the stand-in.
  void begin_job(DistanceMeasures& within) {
    const CounterType counter = job_.emplace(within.graph, within.request, context_).plan().counter;
    const bool loses_exactness = traits(within.request.counter).batched && !traits(counter).batched;
    heavy_.reset();
    if (!task_.weights.units.empty() && traits(counter).weighing == Weighing::slots)
      heavy_ = HeavyNodes::among(task_.weights.units, &within.graph.successors);
    if (!heavy_ && !loses_exactness) return;
    within.request.counter = counter;
    within.request.stand_in.reset();
    job_.emplace(within.graph, heavy_ ? heavy_->for_the_rest(within.request) : within.request, context_);
  }

  /// Leaves the finished job in `job_`. `alpha` matters only if the task has no columns to gauge the error by.
  JobSums run(DistanceMeasures& within, double alpha) {
    if (!job_) begin_job(within);
    if (heavy_) heavy_->search(within.graph, within.request, context_, record_);
    BallJob& job = *job_;
    job.take_shortcuts();
    if (&within == radii.data()) notice_limits(job.plan(), task_, context_);
    const JobSums sums{within, job, heavy_};
    const auto gauge = [&] {
      if (task_.only_distribution)
        return statistics_error(summarise_distances(task_, sums.pair_counts(), alpha));
      const auto node_at = [&](Node node) {
        const std::optional<NodeSums> own = sums.owned(node);
        return own ? std::optional(std::pair(node, *own)) : std::nullopt;
      };
      return within.mean_error(within.graph.predecessors.nodes(), node_at, &job.partition());
    };
    job.run(gauge, record_);
    if (&within == radii.data() || !job.exact()) counter_ = job.plan().counter;
    if (const std::optional<std::uint64_t> count = job.small_balls())
      record_.small_balls = fewest_small_balls_ = std::min(fewest_small_balls_, *count);
    counts_ = sums.pair_counts();
    if (job.exact()) found_exact_.push_back(within.radius);
    return sums;
  }

  std::optional<HeavyNodes> heavy_;
  std::optional<BallJob> job_;                    ///< From its plan until its sums are taken.
  CounterType counter_ = CounterType::automatic;  ///< Of the jobs that estimate, if any do.
  std::uint64_t fewest_small_balls_ = UINT64_MAX;
  PairCounts counts_;
  std::vector<double> found_exact_;  ///< The radii whose jobs turned out exact.
  std::optional<Extremes> extremes_;
};

}  // namespace

std::unique_ptr<DistanceMethod> by_counters(const DistanceTask& task, const Context& context,
                                            RunRecord& record) {
  return std::make_unique<ByCounters>(task, context, record);
}

}  // namespace hyperball
