#include "host/structural/degrees.hpp"

#include "host/base/words.hpp"
#include "host/structural/job.hpp"

namespace hyperball::structural {

Values in_degree(Job& job) { return {degrees(job.graph, job.graph.in, job.options.spectral.keep_loops)}; }

Values out_degree(Job& job) { return {degrees(job.graph, job.graph.out, job.options.spectral.keep_loops)}; }

Values degree(Job& job) {
  return job.options.balls.direction == Direction::in ? in_degree(job) : out_degree(job);
}

Values strength(Job& job) {
  const GraphData& graph = job.graph;
  if (!job.options.spectral.weighted) {
    job.context.notice("without `weighted` each arc weighs 1, and strength is the degree"_msg);
    return degree(job);
  }
  if (!graph.out.weighted() && graph.out.arcs() > 0)
    throw UsageError("the graph has no weights; load it with `weighted`"_msg);
  require_weights(graph);
  std::vector<double> sums(job.nodes());
  (job.options.balls.direction == Direction::in ? graph.in : graph.out)
      .for_arcs([&](Node node, Node, double weight) { sums[node] += weight; });
  for (const Loop& loop : graph.loops) sums[loop.node] += job.options.spectral.keep_loops ? loop.weight : 0;
  return {std::move(sums)};
}

}  // namespace hyperball::structural
