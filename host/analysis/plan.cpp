// The public face of the memory plan.
#include "hyperball/plan.hpp"

#include "host/analysis/distance_task.hpp"
#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/engine/ball_job.hpp"
#include "hyperball/distances.hpp"

namespace hyperball {

GraphSize size_of(const Graph& graph, Direction direction) {
  return Partition(ball_graph(graph, direction), nullptr).size();
}

Plan plan(const GraphSize& size, const CentralityOptions& options, const Context& context) {
  const ThreadScope threads(context);
  check(DistancesOptions{options.balls});
  if (options.balls.lengths) throw UsageError("`plan` covers the counters, and `lengths` uses none"_msg);
  if (size.sinks > size.nodes || size.isolated > size.sinks)
    throw UsageError("a graph cannot have more sinks than nodes");
  if (size.nodes > std::uint64_t{1} << 38U) throw UsageError("a graph can have at most 2^38 nodes");
  if (!options.measures.empty() && of_family(options.measures, Family::distance).empty()) {
    throw UsageError(
        "`plan` covers the distance measures, and none is named; the others take a few vectors of n"_msg);
  }
  BallRequest request = ball_request(size.nodes, size.arcs, size.nodes, options.balls, false, sums_for(options),
                                     distance_limit(options.balls));
  request.node_weights = options.balls.node_weights;
  return place(demand_of_job(size, size.nodes - size.sinks, request), request, context).plan;
}

std::string Plan::describe() const {
  std::string text =
      traits(counter).batched
          ? fmt::format("{}, {} a batch", name(counter), counted(registers, "source"))
          : fmt::format("{}, {}, {}", name(counter), counted(registers, "register"), counted(runs, "run"));
  text += fmt::format(", {} of {}", byte_size(memory_bytes), byte_size(budget_bytes));
  if (spill) text += fmt::format(", spilling up to {} to disk", byte_size(scratch_bytes));
  return text;
}

}  // namespace hyperball
