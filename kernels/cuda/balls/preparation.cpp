#include "kernels/cuda/balls/preparation.hpp"

#include <algorithm>

namespace hyperball::cuda {

/// In a batch, most rows stay empty for some rounds, and a kernel that did nothing would get those right. These
/// nodes lie on a path of four arcs from each of two sources of the first batch.
static std::vector<Node> near_sources(const BallProblem& problem) {
  std::vector<Node> near;
  const Twins& twins = problem.twins;
  const IndexedSet senders = problem.original_senders();
  ListScratch scratch;
  for (Node source = 0, paths = 0;
       problem.counter.traits().batched && source < problem.successors.nodes() && paths < 2; ++source) {
    if (!twins.empty() && (!twins.has_leader(source) || twins.is_open(source))) continue;
    const Node original = twins.empty() ? source : twins.leader_of(source);
    if (!senders.contains(original)) continue;
    const std::uint64_t index = senders.index(original);
    if (problem.sender_number(index) >= problem.counter.registers) continue;
    ++paths;
    for (Node node = source, step = 0; step < 4 && problem.successors.degree(node) > 0; ++step) {
      // A short list is checked whole.
      node = std::ranges::min(problem.successors.list(node, scratch), {}, [&](Node next) {
        return std::pair(next == source || std::ranges::count(near, next) > 0,
                         problem.predecessors.degree(next));
      });
      near.push_back(node);
    }
  }
  return near;
}

Preparation::Preparation(const BallProblem& problem, std::uint64_t bytes, const Limits& limits)
    : sizes{problem.predecessors.nodes(), problem.predecessors.arcs(),  problem.layout.senders.size,
            problem.layout.sinks.size,    problem.counter.row_bytes,    problem.scores.columns(),
            !problem.twins.empty(),       problem.twins.members.size(), !problem.node_weights.empty()},
      predecessors{problem.predecessors, false, 0, problem.predecessors.nodes()},
      successors{problem.successors, false, 0, problem.successors.nodes()},
      directed(!problem.predecessors.same_as(problem.successors)),
      lists(plan_lists(predecessors, sizes.row_bytes, bytes - smaller(bytes, ball_state_bytes(sizes)), limits)),
      ceiling(sizes.row_bytes <= 16 * warp_lanes && sizes.arcs >= limits.ceiling_degree * sizes.senders) {
  frontier = lists.all_kept() && resident_ball_bytes(sizes) + frontier_bytes(sizes, directed) <= bytes &&
             (directed ? 2 : 1) * sizes.arcs <= limits.kept_arcs;
  searches = frontier && sizes.senders < UINT32_MAX && searching_ball_bytes(sizes, directed) <= bytes;
  if (limits.audits)
    audited = ListSample(predecessors, sizes.row_bytes, ListSample::Long::thinned, near_sources(problem));
  if (problem.node_weights.empty() || problem.counter.traits().batched || !problem.twins.empty()) return;
  predecessor_weights.resize(sizes.nodes);
  problem.predecessors.for_arcs(
      [&](Node node, Node from, double) { predecessor_weights[node] += problem.node_weights[from]; });
}

}  // namespace hyperball::cuda
