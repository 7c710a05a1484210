#include "kernels/cuda/balls/preparation.hpp"

namespace hyperball::cuda {

Preparation::Preparation(const BallProblem& problem, std::uint64_t bytes, const Limits& limits)
    : sizes{problem.predecessors.nodes(), problem.predecessors.arcs(), problem.layout.senders.size,
            problem.layout.sinks.size,    problem.counter.row_bytes,   problem.scores.columns()},
      predecessors{problem.predecessors, false, 0, problem.predecessors.nodes()},
      successors{problem.successors, false, 0, problem.successors.nodes()},
      directed(!problem.predecessors.same_as(problem.successors)),
      lists(plan_lists(predecessors, sizes.row_bytes, bytes - smaller(bytes, ball_state_bytes(sizes)), limits)),
      ceiling(sizes.row_bytes <= 16 * warp_lanes && sizes.arcs >= limits.ceiling_degree * sizes.senders) {
  frontier = lists.all_kept() && resident_ball_bytes(sizes) + frontier_bytes(sizes, directed) <= bytes &&
             (directed ? 2 : 1) * sizes.arcs <= limits.kept_arcs;
  searches = frontier && sizes.senders < UINT32_MAX && searching_ball_bytes(sizes, directed) <= bytes;
  if (limits.audits) audited = ListSample(predecessors, sizes.row_bytes);
  if (problem.node_weights.empty() || problem.counter.traits().batched) return;
  predecessor_weights.resize(sizes.nodes);
  problem.predecessors.for_arcs(
      [&](Node node, Node from, double) { predecessor_weights[node] += problem.node_weights[from]; });
}

}  // namespace hyperball::cuda
