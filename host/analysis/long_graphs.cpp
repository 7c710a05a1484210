#include "host/analysis/long_graphs.hpp"

#include <cmath>

#include "host/base/cluster.hpp"
#include "host/base/words.hpp"
#include "host/engine/random_nodes.hpp"
#include "host/graph/breadth_first.hpp"
#include "host/paths/contraction.hpp"

namespace hyperball {
namespace {

/// For fewer chosen nodes, the narrow rows of the counters are quicker than contraction.
constexpr std::uint64_t least_searches = 256;
/// A node with more successors has a large part in the first steps of a distribution, and a sample can miss it.
constexpr std::uint64_t most_successors = 64;
constexpr std::size_t probes = 5;
/// In a plane, a ball has so many nodes only at a radius of 25 or more. On the web it takes about 5.
constexpr std::size_t first_nodes = 2048;
constexpr Node least_first_radius = 16;
/// With so many rounds, the counters take as long on a grid as contraction and sweeps do. Most long graphs
/// break even sooner. Narrow rows speed the counters up more than a small sample does the searches.
Node break_even_rounds(std::uint32_t registers) {
  constexpr double usual_rounds = 256;
  constexpr double usual_registers = 512;
  const double narrowing = registers > 0 ? usual_registers / registers : 1;
  return static_cast<Node>(usual_rounds * std::sqrt(std::max(narrowing, 1.0)));
}

/// Whether the graph is sparse enough to contract, and most balls grow slowly up to `long_radius`. It takes no
/// seed.
bool is_long(const Lists& predecessors, Node long_radius) {
  if (predecessors.nodes() < first_nodes || !is_sparse(predecessors.nodes(), predecessors.arcs())) return false;
  BreadthFirst ball(predecessors.nodes());
  std::size_t long_ones = 0;
  std::size_t short_ones = 0;
  for (const Node node : random_reached_nodes(predecessors, probes, 0)) {
    Node radius = 0;
    ball.search(predecessors, node, every_node, [&](std::size_t found, Node distance) {
      radius = distance;
      return radius < long_radius && (found < first_nodes || radius >= least_first_radius);
    });
    ball.forget();
    if (2 * ++(radius >= long_radius ? long_ones : short_ones) > probes) break;
  }
  return long_ones > short_ones;
}

bool has_hubs(const Lists& successors) {
  for (Node node = 0; node < successors.nodes(); ++node) {
    if (successors.degree(node) > most_successors) return true;
  }
  return false;
}

}  // namespace

std::optional<std::string> needs_counters(const BallOptions& options, const Context& context) {
  if (!options.checkpoint.empty()) return "`checkpoint`"_msg;
  if (on_any_rank(context.cluster, options.spill)) return "`spill`"_msg;
  if (options.threshold) return "`threshold`"_msg;
  if (on_any_rank(context.cluster, context.device == Device::cuda)) return "`device` cuda"_msg;
  return std::nullopt;
}

bool suits_hierarchy(const DistanceTask& task, const HierarchyUse& use, const Context& context,
                     RunRecord& record) {
  const CounterType counter = task.options.counter;
  if (task.lengths || (counter != CounterType::automatic && !traits(counter).batched) ||
      use.nodes < least_searches ||
      std::ranges::any_of(task.radii, [](double radius) { return std::isfinite(radius); }))
    return false;
  const DistanceMeasures all(task, HUGE_VAL);
  const bool estimates = !traits(all.request.counter).batched;
  if (!is_long(all.graph.predecessors, break_even_rounds(estimates ? task.options.registers : 0)) ||
      (estimates && use.distribution && has_hubs(all.graph.successors)))
    return false;
  const std::optional<std::string> reason = needs_counters(task.options, context);
  if (reason) {
    record.details.push_back(
        spelled(*reason, context.spelling) +
        " keeps the counters; on a graph this long, a contraction hierarchy would otherwise be tried");
  }
  return !reason;
}

}  // namespace hyperball
