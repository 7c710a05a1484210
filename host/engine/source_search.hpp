// Exact distance sums for chosen nodes: HyperBall against the arcs, with a bit for each of them.
#pragma once

#include "host/engine/request.hpp"
#include "hyperball/context.hpp"

namespace hyperball {

/// How many nodes are at distance 1, 2, ...
using Profile = std::vector<double>;

/// Throws if no search could fit in memory. A rank of a cluster finds that out only when it has cut its share.
void check_search_fits(const BallGraph& graph, const BallRequest& request, const Context& context);

/// One entry for each of `nodes`, which may repeat. Of the request it heeds the sums, the node weights, the
/// greatest distance and spilling. Adds its work to `record`, and fills `profiles` if that is not null.
std::vector<NodeSums> search_from(const BallGraph& graph, std::span<const Node> nodes,
                                  const BallRequest& request, const Context& context, RunRecord& record,
                                  std::vector<Profile>* profiles = nullptr);

}  // namespace hyperball
