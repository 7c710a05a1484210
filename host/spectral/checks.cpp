// What the spectral measures refuse: an option, a weight or a preference.
#include <algorithm>
#include <atomic>
#include <cmath>

#include "host/base/words.hpp"
#include "host/graph/graph_data.hpp"
#include "host/spectral/scores.hpp"

namespace hyperball::spectral {
namespace {

/// Sums of weights and their reciprocals must stay in range.
bool usable_weight(double weight) { return weight == 0 || (weight >= 1e-280 && weight <= 1e280); }

[[noreturn]] void refuse_weight(const Graph& graph, Node source, Node target, double weight) {
  throw Error(fmt::format("the arc from {} to {} has weight {}; {}, or leave out `weighted`"_msg,
                          in_quotes(graph.label(source)), in_quotes(graph.label(target)), weight,
                          weight > 0 ? "scale the weights to between 1e-280 and 1e280"
                                     : "make every weight a non-negative number"));
}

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

}  // namespace

void check_options(const SpectralOptions& options) {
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

double check_inputs(const Graph& graph, const SpectralOptions& options) {
  check_preference(graph, options.preference);
  if (options.weighted) require_weights(graph.data());
  return largest_weight(graph, options);
}

}  // namespace hyperball::spectral
