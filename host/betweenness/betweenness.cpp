// Betweenness: chooses the sources, and turns the sums of their dependencies into scores.
//
// A node's score is the sum of the dependencies on it of the n - 1 other nodes. The sampled sources other than
// the node itself are a uniform sample of those, so n - 1 times their mean is unbiased, and never more than the
// number of pairs. Scaling every sum by n / K would be unbiased too, but can put a normalised score above 1.
// An edge's score is the sum over all n nodes.
#include "host/betweenness/betweenness.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/betweenness/length_searches.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

/// Keeps the choice of sources apart from the other uses of the seed.
constexpr std::uint64_t source_stream = 0x6265747765656eULL;

/// Reports progress, and says once, as soon as the pace is known, if an exact run will be long.
class Pace {
 public:
  Pace(const Context& context, std::uint64_t sources, bool exact)
      : context_(context), sources_(sources), may_warn_(exact) {}

  void operator()(std::uint64_t finished) {
    constexpr double settled_seconds = 1;
    constexpr double long_seconds = 600;
    constexpr std::uint64_t suggested = 1000;
    const double done = static_cast<double>(finished) / static_cast<double>(sources_);
    const double seconds = watch_.seconds();
    if (may_warn_ && finished > 0 && seconds > settled_seconds && seconds > long_seconds * done &&
        sources_ > suggested) {
      may_warn_ = false;
      context_.notice(fmt::format(
          "exact betweenness will take about {}; `samples` {} would estimate it in about {}"_msg,
          duration(seconds / done), suggested, duration(seconds * suggested / static_cast<double>(finished))));
    }
    context_.progress(
        {"betweenness", 0, {}, done, fmt::format("{} of {}", grouped(finished), counted(sources_, "source"))});
  }

 private:
  const Context& context_;
  std::uint64_t sources_;
  bool may_warn_;
  Stopwatch watch_;
};

/// The first nodes of a seeded permutation.
class Sample {
 public:
  Sample(Node nodes, std::uint64_t seed) : key_(draw(seed, source_stream)), drawn_(nodes) {}

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] bool has(Node node) const { return drawn_[node]; }

  /// Returns the new members.
  std::vector<Node> grow_to(std::uint64_t size) {
    std::vector<Node> added;
    added.reserve(size - size_);
    for (; size_ < size; ++size_) {
      added.push_back(static_cast<Node>(shuffled(size_, drawn_.size(), key_)));
      drawn_[added.back()] = true;
    }
    return added;
  }

 private:
  std::uint64_t key_;
  std::vector<bool> drawn_;
  std::uint64_t size_ = 0;
};

/// Adds sources in waves that grow by a quarter, until more than `top` nodes have a sum above `threshold`.
void sample_adaptively(Searches& searches, Sample& sample, std::size_t items, std::uint64_t most,
                       std::uint64_t top, double threshold, const Searches::Report& report) {
  for (std::uint64_t above = 0; above <= top && sample.size() < most;) {
    const std::uint64_t batches = std::max<std::uint64_t>(1, sample.size() / cpu::batch_lanes / 4);
    searches.add(sample.grow_to(std::min(most, sample.size() + batches * cpu::batch_lanes)), report);
    above = 0;
    for (std::size_t item = 0; item < items; ++item) above += searches.totals(0).sum(item) > threshold ? 1 : 0;
  }
}

/// The total of a population, from the sum and the sum of squares of a sample drawn without replacement.
Estimate estimate_total(double sum, double squares, double sample, double population) {
  if (sample == 0) return {};
  const double value = sum * (population / sample);
  // One value has no spread. Its square is an upper estimate of the variance.
  const double variance = sample > 1 ? std::max(0.0, squares - sum * sum / sample) / (sample - 1) : squares;
  return {value, std::sqrt(population * (population - sample) * variance / sample)};
}

/// Over ordered pairs.
void estimate_scores(const DependencySums& totals, const Sample& sample, Node nodes, bool edges,
                     Estimates& scores) {
  parallel_ranges(scores.values.size(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (std::size_t item = first; item < last; ++item) {
      const bool own = !edges && sample.has(static_cast<Node>(item));
      const Estimate estimate = estimate_total(
          totals.sum(item), totals.has_squares() ? totals.squares(item) : 0,
          static_cast<double>(sample.size() - (own ? 1 : 0)), static_cast<double>(nodes - (edges ? 0 : 1)));
      scores.set(item, estimate);
    }
  });
}

/// A lone source says nothing about itself, so the next node of the permutation speaks for it.
void estimate_lone_source(Searches& searches, Sample sample, Node source, std::span<Estimates> by_radius) {
  searches.add(sample.grow_to(2), [](std::uint64_t) {});
  for (std::size_t radius = 0; radius < by_radius.size(); ++radius) {
    const DependencySums& totals = searches.totals(radius);
    const auto others = static_cast<double>(by_radius[radius].values.size() - 1);
    by_radius[radius].set(source, estimate_total(totals.sum(source), totals.squares(source), 1, others));
  }
}

void scale_scores(std::span<Estimates> by_radius, double ordered_pairs, bool directed, bool normalize) {
  const double divisor = normalize ? ordered_pairs : directed ? 1 : 2;
  const auto scale = [&](double& value) { value = std::min(value, ordered_pairs) / divisor; };
  for (Estimates& scores : by_radius) {
    std::ranges::for_each(scores.values, scale);
    if (scores.errors) std::ranges::for_each(*scores.errors, scale);
  }
}

std::unique_ptr<Searches> make_searches(const Graph& graph, const BetweennessTask& task, const Edges* edges,
                                        std::uint64_t sources, bool squares, const Context& context) {
  if (task.lengths || task.of_edges || task.radii.size() > 1)
    return std::make_unique<LengthSearches>(graph.data(), task.lengths, edges, task.radii, squares, context);
  return std::make_unique<LaneSearches>(graph.data(), sources, arcs_within(task.radii[0]).value_or(UINT64_MAX),
                                        squares, context);
}

}  // namespace

void check_betweenness(const CentralityOptions& options, const Context& context) {
  if (context.cluster)
    throw UsageError("betweenness does not run on a cluster; use the plain hyperball program for it");
  const bool of_edges = std::ranges::count(options.measures, Measure::edge_betweenness) > 0;
  if (of_edges && (options.measures.size() > 1 || options.nodes || options.refine))
    throw UsageError(
        "edge_betweenness has a row for each edge, so it goes with no other measure, nor `nodes` or `refine`"_msg);
  const BetweennessOptions& given = options.betweenness;
  if (given.samples == 0U) throw UsageError("`samples` must be at least 1"_msg);
  if (!given.adaptive) return;
  if (!(*given.adaptive > 0 && std::isfinite(*given.adaptive))) {
    throw UsageError(fmt::format("`adaptive` must be a number above 0, not {}"_msg, *given.adaptive));
  }
  if (!options.top) throw UsageError("`adaptive` needs `top`, the number of nodes that must stand out"_msg);
}

BetweennessScores betweenness(const Graph& graph, const BetweennessTask& task, const CentralityOptions& options,
                              const Context& context, RunRecord& record) {
  const BetweennessOptions& given = options.betweenness;
  const Node nodes = graph.nodes();
  const bool sampled = given.samples || given.adaptive;
  const std::uint64_t most = std::min<std::uint64_t>(given.samples.value_or(nodes), nodes);
  std::optional<Edges> edges;
  if (task.of_edges) edges.emplace(graph.data());
  const std::size_t items = edges ? edges->sources.size() : nodes;

  BetweennessScores scores;
  const auto make_columns = [&] {
    while (scores.by_radius.size() < task.radii.size()) scores.by_radius.emplace_back(items, sampled);
  };
  Sample sample(nodes, options.balls.seed);
  if (nodes < (edges ? 2 : 3)) {
    make_columns();
    sample.grow_to(nodes);
  } else {
    const std::unique_ptr<Searches> searches =
        make_searches(graph, task, edges ? &*edges : nullptr, most, sampled, context);
    const Searches::Report report = Pace(context, most, !sampled);
    if (given.adaptive) {
      sample_adaptively(*searches, sample, items, most, options.top.value_or(0),
                        *given.adaptive * static_cast<double>(nodes), report);
    } else {
      searches->add(sample.grow_to(most), report);
    }
    make_columns();
    for (std::size_t radius = 0; radius < task.radii.size(); ++radius)
      estimate_scores(searches->totals(radius), sample, nodes, task.of_edges, scores.by_radius[radius]);
    if (most == 1 && !edges)
      estimate_lone_source(*searches, sample, Sample(nodes, options.balls.seed).grow_to(1).front(),
                           scores.by_radius);
    scale_scores(scores.by_radius, to_double(nodes - 1) * to_double(edges ? nodes : nodes - 2),
                 graph.directed(), options.normalize);
  }
  record.details.push_back(
      sample.size() == nodes
          ? fmt::format("{}: exact", task.name)
          : fmt::format("{}: {} of {}", task.name, grouped(sample.size()), counted(nodes, "source")));
  if (edges) {
    scores.sources = std::move(edges->sources);
    scores.targets = std::move(edges->targets);
  }
  return scores;
}

}  // namespace hyperball
