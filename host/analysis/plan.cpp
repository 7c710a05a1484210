// The public face of the memory plan.
#include "hyperball/plan.hpp"

#include "host/analysis/distance_task.hpp"
#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/engine/ball_job.hpp"
#include "hyperball/distances.hpp"

namespace hyperball {

/// `share` is what a rank would hold if the nodes were shared out.
static Plan plan_with(const GraphSize& size, const GraphSize& share, const CentralityOptions& options,
                      const Context& context) {
  check(DistancesOptions{options.balls});
  if (options.balls.lengths) throw UsageError("`plan` covers the counters, and `lengths` uses none"_msg);
  if (size.sinks > size.nodes || size.isolated > size.sinks)
    throw UsageError("a graph cannot have more sinks than nodes");
  if (size.nodes > std::uint64_t{1} << 38U) throw UsageError("a graph can have at most 2^38 nodes");
  if (!options.measures.empty() && of_family(options.measures, Family::distance).empty()) {
    throw UsageError(
        "`plan` covers the distance measures, and none is named; the others take a few vectors of n"_msg);
  }
  // With counts in place of a graph, no list has been read.
  const std::optional<std::vector<double>>& listed = far_ends(options);
  const auto has_all = [&](const auto& values) { return values.empty() || values.size() == size.nodes; };
  const WholeWeights weights = has_all(options.balls.node_weights) && has_all(options.balls.real_node_weights)
                                   ? WholeWeights(static_cast<Node>(size.nodes), options.balls,
                                                  listed && listed->size() == size.nodes ? &*listed : nullptr)
                                   : WholeWeights();
  const SumSet sums = sums_for(options);
  const std::uint64_t sources =
      size.nodes - (sums.sums.empty() || sums.eccentricity
                        ? 0
                        : static_cast<std::uint64_t>(std::ranges::count(weights.units, 0)));
  BallRequest request =
      ball_request(size.nodes, size.arcs, sources, options.balls, false, sums, distance_limit(options.balls));
  request.node_weights = weights.units;
  Demand demand = demand_of_job(
      size, std::min(skips_weightless(request) ? sources : size.nodes, size.nodes - size.sinks), request);
  demand.split = choose_split(demand, share, request, context);
  if (demand.split == Split::nodes) demand.held = share;
  return place(demand, request, context).plan;
}

GraphSize size_of(const Graph& graph, Direction direction) {
  return Partition(ball_graph(graph, direction), nullptr).size();
}

Plan plan(const GraphSize& size, const CentralityOptions& options, const Context& context) {
  const ThreadScope threads(context);
  return plan_with(size, Partition::worst_share(size, rank_count(context.cluster)), options, context);
}

Plan plan_for(const Graph& graph, const CentralityOptions& options, const Context& context) {
  const ThreadScope threads(context);
  const Partition partition(ball_graph(graph, options.balls.direction), context.cluster.get());
  return plan_with(partition.size(), partition.share_of_nodes(), options, context);
}

std::string_view name(Split split) {
  return split == Split::none ? "none" : split == Split::passes ? "passes" : "nodes";
}

std::string Plan::describe() const {
  std::string text =
      traits(counter).batched
          ? fmt::format("{}, {} a batch", name(counter), counted(registers, "source"))
          : fmt::format("{}, {}, {}", name(counter), counted(registers, "register"), counted(runs, "run"));
  if (!sink_rows) text += ", sinks without rows";
  if (split == Split::passes)
    text += traits(counter).batched ? ", sharing out the batches" : ", sharing out the runs";
  if (split == Split::nodes) text += ", sharing out the nodes";
  text += fmt::format(", {} of {}", byte_size(memory_bytes), byte_size(budget_bytes));
  if (spill) text += fmt::format(", spilling up to {} to disk", byte_size(scratch_bytes));
  return text;
}

}  // namespace hyperball
