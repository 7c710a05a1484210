// Distances by length, and by arcs on long graphs: exact from a search for every node, or estimated from one
// source in each stratum. The searches go through a contraction hierarchy where that pays.
#include "host/analysis/distance_method.hpp"
#include "host/analysis/extremes.hpp"
#include "host/analysis/pair_counter.hpp"
#include "host/analysis/sample_size.hpp"
#include "host/base/words.hpp"
#include "host/engine/error_goal.hpp"
#include "host/engine/heavy_nodes.hpp"
#include "host/paths/contraction.hpp"
#include "host/paths/far_sample.hpp"
#include "host/paths/from_sources.hpp"

namespace hyperball {
namespace {

void check_lengths(const Graph& graph, const BallOptions& options, const Context& context) {
  if (!graph.weighted() && graph.arcs() > 0)
    throw UsageError("the graph has no lengths; load it with `lengths`"_msg);
  require_lengths(graph.data());
  const std::span lengths(graph.data().out.csr().weights, graph.arcs());
  const auto extreme = [](double length) { return length > 1e100 || (length > 0 && length < 1e-100); };
  if (const auto found = std::ranges::find_if(lengths, extreme); found != lengths.end())
    throw Error(
        fmt::format("an arc has the length {}; lengths must be 0, or between 1e-100 and 1e100", *found));
  if (const auto zeros = static_cast<std::uint64_t>(std::ranges::count(lengths, 0)); zeros > 0) {
    context.notice(fmt::format("the length is 0 for {}; pairs at distance 0 add nothing to harmonic sums",
                               graph.directed() ? counted(zeros, "arc") : counted(zeros / 2, "edge")));
  }
  if (context.device == Device::cuda)
    context.machine_notice("searches by length run on the CPU, and not on a GPU");
  if (options.threshold || options.spill)
    context.notice("`threshold` and `spill` have no effect with `lengths`"_msg);
}

/// Without a named counter, scores by arcs are exact if the weak components are so small. That costs no more
/// than a sample.
constexpr double small_component = 8192;

/// Beside the graph, as it is laid out for searches.
double working_bytes(const DistanceTask& task) {
  const Node nodes = task.graph.nodes();
  const double columns = 8 * to_double(task.radii.size() * task.sums.result_columns) * to_double(nodes);
  // Searches from sources keep their sums for each radius, and those from heavy nodes for one.
  const std::size_t kept_sums = task.starts_at_sources()     ? task.radii.size()
                                : task.weights.units.empty() ? 0
                                                             : 1;
  // A checkpoint keeps those of each search.
  const std::size_t saved =
      task.options.checkpoint.empty() ? 0 : (task.radii.size() * packed_sums + 1) * sizeof(double);
  return Eccentricities::bytes(nodes) +
         to_double(kept_sums * SumsFromSources::bytes_each + saved) * to_double(nodes) +
         (task.only_distribution ? to_double(thread_count()) * cpu::Dijkstra::bytes(nodes)
                                 : columns + FarSample::bytes(nodes, task.graph.arcs()));
}

class BySearches final : public DistanceMethod {
 public:
  using DistanceMethod::DistanceMethod;

  /// By arcs, before all else. Returns whether there is a hierarchy.
  bool begin_by_arcs() {
    contract_for(to_double(task_.sources));
    if (sweeps_->hierarchy() == nullptr) return false;
    BallRequest& request = radii[0].request;
    if (!request.automatic && request.registers > 0)
      context_.notice("`registers` has no effect on the exact counter"_msg);
    if (sweeps_->mean_component() <= small_component) request.counter = CounterType::exact;
    return true;
  }

  /// Memory is checked when the graph is laid out for the first search.
  void plan(bool /*with_search*/) override {}

  [[nodiscard]] bool exact(const DistanceMeasures& within) const override {
    // With zones, bounds on eccentricities would not hold.
    return std::isfinite(within.radius) || traits(within.request.counter).batched ||
           plain_sources(task_) >= task_.sources || task_.graph.data().zones > 0;
  }

  MeasureColumns all_nodes() override {
    MeasureColumns columns = exact_columns();
    for (const DistanceMeasures& within : radii) {
      if (!exact(within)) std::ranges::move(sampled_columns(within), std::back_inserter(columns));
    }
    return columns;
  }

  void complete_eccentricities(const DistanceMeasures& /*within*/, std::vector<double>& bounds,
                               bool in_passing) override {
    extremes().complete(bounds, in_passing, record_);
  }

  std::vector<NodeSums> search(const DistanceMeasures& within, std::span<const Node> nodes,
                               bool /*recorded*/) override {
    std::vector<NodeSums> sums(nodes.size());
    lengths().search(nodes, {&within.radius, 1},
                     [&](std::size_t i, std::span<const NodeSums> found) { sums[i] = found[0]; });
    record_runs(0);
    return sums;
  }

  ExactRows refine(std::span<const double> estimates, std::uint64_t top) override {
    return refine_by_length(radii[0], estimates, first_errors_, top,
                            [&](std::span<const Node> nodes) { return search(radii[0], nodes, true); });
  }

  DistancesResult distribution(double alpha) override {
    PairCounter counter(lengths(), radii[0].radius, extremes().distance_bound());
    const Diameter diameter = exact(radii[0]) ? count_all_pairs(counter) : sample_pairs(counter, alpha);
    counter.counts.longest = diameter.length;
    DistancesResult result = summarise_distances(task_, counter.counts, alpha);
    diameter.copy_to(result);
    return result;
  }

 private:
  /// Builds a hierarchy if it pays for so many searches from all over the graph.
  void contract_for(double searches) {
    if (lengths().sweeps.hierarchy() != nullptr) return;
    const Node nodes = task_.graph.nodes();
    std::vector<Node> spread(std::min<Node>(nodes, 1024));
    for (std::size_t i = 0; i < spread.size(); ++i) spread[i] = static_cast<Node>(i * nodes / spread.size());
    sweeps_->prepare_for(spread, cpu::Heading::forward, HUGE_VAL, searches / to_double(spread.size()));
  }

  struct Sample {
    SourceSample sources;
    std::uint32_t near_nodes;
  };

  /// Builds the hierarchy first if the runs will gain from it.
  Sample choose_sample(const LengthSums& sums, bool for_distribution) {
    contract_for(worth_in_searches(task_));
    const SampleSize size = sample_size(task_, sweeps_->hierarchy(), for_distribution);
    Sample sample{{sums, size.sources, size.most_sources, for_distribution || task_.sums.has(Sum::distance)},
                  size.near_nodes};
    sources_ = sample.sources.count();
    return sample;
  }

  const LengthSums& lengths() {
    if (sums_) return *sums_;
    graph_.emplace(radii[0].graph, task_.lengths, working_bytes(task_), context_);
    return sums_.emplace(*graph_, sweeps_.emplace(*graph_, stages_.context()), radii[0].request, stages_);
  }

  Extremes& extremes() {
    return extremes_ ? *extremes_
                     : extremes_.emplace(radii[0].graph, radii[0].request, &lengths(), task_.options, context_);
  }

  /// 0 for exact searches. The record is that of the first estimate, if there is any.
  void record_runs(std::uint32_t runs, std::optional<double> error = std::nullopt) {
    if (const cpu::Hierarchy* hierarchy = sweeps_ ? sweeps_->hierarchy() : nullptr) {
      record_.hierarchy = true;
      record_.shortcuts = hierarchy->shortcuts;
      record_.uncontracted = hierarchy->core;
    }
    if (record_.registers > 0) return;
    record_.counter = runs > 0 ? "sample" : name(CounterType::exact);
    record_.registers = runs > 0 ? sources_ : 0;
    record_.runs = std::max(runs, 1U);
    // A sum over a sample whose terms vary by as much as their mean has this error.
    record_.expected_error = runs > 0 ? 1 / std::sqrt(to_double(sources_) * runs) : 0;
    record_.measured_error = error;
  }

  /// Calls `add_run` until there are as many `runs` as the options ask for, and returns their number.
  std::uint32_t add_runs(std::uint32_t runs, const std::function<void(std::uint32_t)>& add_run,
                         const std::function<double()>& gauge) {
    const BallOptions& options = task_.options;
    while (options.error ? !ErrorGoal{*options.error, options.runs}.is_over(runs, gauge, context_)
                         : runs < options.runs)
      add_run(runs++);
    record_runs(runs, runs > 1 ? std::optional(gauge()) : std::nullopt);
    return runs;
  }

  /// One search from each node serves all radii.
  MeasureColumns exact_columns() {
    std::vector<double> limits;
    MeasureColumns columns;
    for (const DistanceMeasures& within : radii) {
      if (!exact(within)) continue;
      limits.push_back(within.radius);
      std::ranges::move(within.empty_columns(task_.graph.nodes()), std::back_inserter(columns));
    }
    if (limits.empty()) return columns;
    const std::vector<Node>& nodes = lengths().graph.order;
    const auto set_row = [&](Node node, const auto& sums_within) {
      for (std::size_t c = 0; c < columns.size(); ++c)
        columns[c].set(node,
                       radii[0].evaluate(columns[c].measure, node, sums_within(c / task_.measures.size())));
    };
    if (task_.starts_at_sources()) {
      const SumsFromSources sums(lengths(), limits);
      for (Node i = 0; i < nodes.size(); ++i)
        set_row(nodes[i], [&](std::size_t radius) { return sums.at(i, radius); });
    } else {
      lengths().search(nodes, limits, [&](std::size_t i, std::span<const NodeSums> sums) {
        set_row(nodes[i], [&](std::size_t radius) { return sums[radius]; });
      });
    }
    record_runs(0);
    return columns;
  }

  /// Exact, and without a radius.
  SumsFromSources sums_from(std::span<const std::uint64_t> weights) {
    contract_for(worth_in_searches(task_));
    BallRequest request = radii[0].request;
    request.node_weights = weights;
    return {{lengths().graph, lengths().sweeps, request, stages_}, {&cpu::unreached, 1}};
  }

  MeasureColumns sampled_columns(const DistanceMeasures& within) {
    const Node nodes = task_.graph.nodes();
    MeasureColumns columns = within.empty_columns(nodes);
    record_runs(0);
    // Eccentricities alone need no sample.
    if (task_.sums.sums.empty()) return columns;
    const std::optional<HeavyNodes> heavy = HeavyNodes::among(task_.weights.units);
    const BallRequest rest = heavy ? heavy->for_the_rest(within.request) : within.request;
    const std::optional<SumsFromSources> known =
        heavy ? std::optional(sums_from(heavy->own_weights(task_.weights.units))) : std::nullopt;
    const LengthSums light(lengths().graph, lengths().sweeps, rest, stages_);
    const Sample chosen = choose_sample(light, false);
    FarSample sample(light, chosen.sources, chosen.near_nodes);
    const auto sums_at = [&](Node node) {
      NodeSums sums = sample.at(node);
      for (std::size_t i = 0; i < max_sums && heavy; ++i)
        sums.value[i] += known->at(light.graph.place[node], 0).value[i];
      return sums;
    };
    const auto gauge = [&] {
      return within.mean_error(nodes, [&](Node node) { return std::pair(node, sums_at(node)); });
    };
    if (add_runs(
            sample.runs(), [&](std::uint32_t) { sample.add_run(); }, gauge) == 1)
      record_.typical_error = mean_per_deviation * gauge();
    for (Node node = 0; node < nodes; ++node) {
      const NodeSums sums = sums_at(node);
      within.set_row(columns, node, node, sums);
      first_errors_.push_back(within.evaluate(task_.measures[0], node, sums).standard_error);
    }
    return columns;
  }

  Diameter count_all_pairs(PairCounter& counter) {
    std::vector<SourceSample::Source> all(task_.graph.nodes());
    for (Node node = 0; node < all.size(); ++node) all[node].node = node;
    const std::vector<double> furthest = counter.add_run(all, true);
    Diameter found{counter.counts.longest, true, counter.counts.longest, true};
    for (const Node node : extremes().core())
      found.radius = std::min(found.radius, furthest[lengths().graph.place[node]]);
    record_runs(0);
    return found;
  }

  Diameter sample_pairs(PairCounter& counter, double alpha) {
    const SourceSample sample = choose_sample(lengths(), true).sources;
    counter.counts.resolution = 1.0 / sources_;
    add_runs(
        0, [&](std::uint32_t run) { counter.add_run(sample.draw_run(run), false); },
        [&] { return statistics_error(summarise_distances(task_, counter.counts, alpha)); });
    return extremes().diameter({counter.counts.longest}, record_);
  }

  SearchStages stages_{context_, task_.options.checkpoint, task_.options.checkpoint_seconds,
                       task_.follows_betweenness};
  std::optional<LengthGraph> graph_;
  std::optional<Sweeps> sweeps_;
  std::optional<LengthSums> sums_;
  std::uint32_t sources_ = 0;  ///< Of one run of an estimate.
  std::optional<Extremes> extremes_;
  std::vector<double> first_errors_;  ///< Of the first measure's estimates, also after one run.
};

}  // namespace

std::unique_ptr<DistanceMethod> by_hierarchy(const DistanceTask& task, const HierarchyUse& use,
                                             const Context& context, RunRecord& record) {
  if (!suits_hierarchy(task, use, context, record)) return nullptr;
  const BallGraph graph = ball_graph(task.graph, task.options.direction);
  if (!hierarchy_fits(LengthGraph::bytes(graph, working_bytes(task)), context)) return nullptr;
  auto method = std::make_unique<BySearches>(task, context, record);
  return method->begin_by_arcs() ? std::move(method) : nullptr;
}

std::unique_ptr<DistanceMethod> by_searches(const DistanceTask& task, const Context& context,
                                            RunRecord& record) {
  check_lengths(task.graph, task.options, context);
  return std::make_unique<BySearches>(task, context, record);
}

}  // namespace hyperball
