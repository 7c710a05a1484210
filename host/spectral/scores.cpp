// Checks the options, plans the memory, and hands each measure to its driver.
#include "host/spectral/scores.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "host/base/cluster.hpp"
#include "host/base/machine.hpp"
#include "host/base/measures.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/spectral/arnoldi.hpp"
#include "host/spectral/fixed_point.hpp"
#include "host/spectral/job.hpp"
#include "host/spectral/perron.hpp"
#include "kernels/cuda/products/multiply.hpp"

namespace hyperball {
namespace {

/// Sums of weights and their reciprocals must stay in range.
bool usable_weight(double weight) { return weight == 0 || (weight >= 1e-280 && weight <= 1e280); }

[[noreturn]] void refuse_weight(const Graph& graph, Node source, Node target, double weight) {
  throw Error(fmt::format("the arc from {} to {} has weight {}; {}, or leave out `weighted`"_msg,
                          in_quotes(graph.label(source)), in_quotes(graph.label(target)), weight,
                          weight > 0 ? "scale the weights to between 1e-280 and 1e280"
                                     : "make every weight a non-negative number"));
}

/// The largest weight that the matrix has. Throws for one that cannot be used.
double largest_weight(const Graph& graph, const SpectralOptions& options) {
  const GraphData& data = graph.data();
  double largest = 0;
  for (const Loop& loop : options.keep_loops ? data.loops : std::span<const Loop>()) {
    const double weight = options.weighted ? loop.weight : 1;
    if (!usable_weight(weight)) refuse_weight(graph, loop.node, loop.node, weight);
    largest = std::max(largest, weight);
  }
  if (data.out.arcs() == 0) return largest;
  if (!options.weighted) return 1;
  if (!data.out.weighted())
    throw UsageError("`weighted` needs arc weights, and this graph was loaded without any"_msg);

  std::atomic<double> most = largest;
  data.out.for_arcs([&](Node source, Node target, double weight) {
    if (!usable_weight(weight)) refuse_weight(graph, source, target, weight);
    for (double seen = most; weight > seen;) most.compare_exchange_weak(seen, weight);
  });
  return most;
}

void check_preference(const Graph& graph, const std::vector<double>& preference) {
  if (preference.empty()) return;
  if (preference.size() != graph.nodes()) {
    throw UsageError(fmt::format("the preference has {}, but the graph has {}",
                                 counted(preference.size(), "value"), counted(graph.nodes(), "node")));
  }
  for (Node v = 0; v < graph.nodes(); ++v) {
    if (preference[v] >= 0 && std::isfinite(preference[v])) continue;
    throw Error(fmt::format("the preference of node {} is {}; it must be a finite number, 0 or more",
                            in_quotes(graph.label(v)), preference[v]));
  }
  if (std::ranges::max(preference) == 0) throw Error("the preference is 0 for every node; give some node more");
}

/// The vectors that a measure holds at its peak.
unsigned working_vectors(Measure measure, const SpectralOptions& options) {
  if (!is_iterated(measure)) return 2;
  const unsigned walk = spectral::fixed_point_vectors + 1;
  if (measure == Measure::pagerank) return walk + (options.preference.empty() ? 0 : 1);
  if (measure == Measure::linerank) return walk + 1;
  if (measure == Measure::hub || measure == Measure::authority) return spectral::arnoldi_vectors + 2;
  return spectral::perron_vectors;
}

/// Throws if the vectors do not fit. Shares what is left between the products and elimination, and returns what
/// they take with the graph.
std::uint64_t plan_spectral_memory(spectral::Job& job, std::span<const Measure> measures) {
  const GraphData& graph = job.graph;
  const Context& context = job.context;
  constexpr double most_spare_vectors = 3;
  const double vector_bytes = static_cast<double>(graph.in.nodes()) * sizeof(double);
  double vectors = 0;
  double finished = 0;
  for (const Measure measure : measures)
    vectors = std::max(vectors, finished++ + working_vectors(measure, job.options));
  const double needed = static_cast<double>(graph.bytes()) + vectors * vector_bytes;
  require_memory(needed, measures.size() == 1 ? name(measures.front()) : "this set of measures", context);
  const double left = static_cast<double>(memory_budget(context)) - needed;
  job.spare_bytes = static_cast<std::uint64_t>(std::min(left / 2, most_spare_vectors * vector_bytes));
  job.elimination_bytes = static_cast<std::uint64_t>(left / 2);
  if (context.cluster) job.elimination_bytes = std::ranges::min(context.cluster->gather(job.elimination_bytes));
  return static_cast<std::uint64_t>(needed);
}

/// What a GPU needs to serve the measures alone. HITS multiplies by both directions.
std::uint64_t resident_bytes(const spectral::Job& job, std::span<const Measure> measures) {
  const MatrixRows side{job.graph.in, job.options.weighted, 0, job.graph.in.nodes()};
  const MatrixRows sides[] = {side, side};
  std::uint64_t most = 0;
  for (const Measure measure : measures) {
    const std::size_t count = measure == Measure::hub || measure == Measure::authority ? 2 : 1;
    most = std::max(most, cuda::resident_bytes({sides, count}, working_vectors(measure, job.options) + 1));
  }
  return most;
}

/// `hits` keeps the half of HITS that was not asked for yet.
spectral::Vector spectral_scores(spectral::Job& job, Measure measure, Direction direction,
                                 spectral::Hits& hits) {
  switch (measure) {
    case Measure::degree:
      return spectral::degrees(job, direction == Direction::in ? job.graph.in : job.graph.out);
    case Measure::in_degree:
      return spectral::degrees(job, job.graph.in);
    case Measure::out_degree:
      return spectral::degrees(job, job.graph.out);
    case Measure::pagerank:
      return spectral::pagerank(job);
    case Measure::linerank:
      return spectral::linerank(job);
    case Measure::eigenvector:
      return spectral::eigenvector(job);
    case Measure::katz:
      return spectral::katz(job);
    case Measure::hub:
    case Measure::authority: {
      spectral::Vector& half = measure == Measure::hub ? hits.hub : hits.authority;
      if (half.empty()) hits = spectral::hits(job);
      return std::move(half);
    }
    default:
      throw std::invalid_argument("not a spectral measure");
  }
}

}  // namespace

void check_spectral_options(const SpectralOptions& options) {
  if (!(options.damping >= 0 && options.damping < 1)) {
    throw UsageError(fmt::format("`damping` must be at least 0 and below 1, not {}"_msg, options.damping));
  }
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    throw UsageError(fmt::format("`tolerance` must be above 0 and below 1, not {}"_msg, options.tolerance));
  }
  if (options.attenuation && !(*options.attenuation > 0 && std::isfinite(*options.attenuation))) {
    throw UsageError(fmt::format("`attenuation` must be a number above 0, not {}"_msg, *options.attenuation));
  }
}

void check_spectral(const Graph& graph, std::span<const Measure> measures, const CentralityOptions& options) {
  check_spectral_options(options.spectral);
  check_preference(graph, options.spectral.preference);
  if (std::ranges::none_of(measures, is_iterated)) return;
  if (options.spectral.weighted) require_weights(graph.data());
  largest_weight(graph, options.spectral);
}

std::vector<Column> spectral_columns(const Graph& graph, std::span<const Measure> measures,
                                     const CentralityOptions& options, const Context& context,
                                     RunRecord& record, SpectralMethods methods) {
  if (measures.empty()) return {};
  const ThreadScope threads(context);
  check_spectral_options(options.spectral);
  check_preference(graph, options.spectral.preference);

  spectral::Job job{graph.data(), options.spectral, context, record, {}};
  const std::uint64_t host_bytes = plan_spectral_memory(job, measures);
  if (methods == SpectralMethods::products) job.elimination_bytes = 0;
  if (std::ranges::any_of(measures, is_iterated)) {
    job.largest_weight = largest_weight(graph, options.spectral);
    const bool wanted = context.device == Device::cuda || graph.arcs() >= fewest_gpu_arcs;
    job.gpus =
        beside_host(allowed_gpus(context, {wanted ? 1U : 0U, resident_bytes(job, measures)}), host_bytes);
  }

  std::vector<Column> columns;
  spectral::Hits hits;
  for (const Measure measure : measures) {
    const Phase phase(std::string(name(measure)), context);
    spectral::Vector scores;
    if (graph.nodes() > 0) scores = spectral_scores(job, measure, options.balls.direction, hits);
    columns.push_back({std::string(name(measure)), {scores.begin(), scores.end()}});
  }
  return columns;
}

}  // namespace hyperball
