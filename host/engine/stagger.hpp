// When each source of a batch starts.
//
// In a small world most shortest paths lead through a hub. Sources that reach it in the same round travel on
// together, so a row changes in a few rounds and not in as many as the sources' distances differ.
#pragma once

#include <vector>

#include "host/engine/request.hpp"

namespace hyperball {

/// For each of `sources`, which are sorted, the rounds that it waits. Batches take `batch` of them in order,
/// and each has one that does not wait. Sources travel from predecessor to successor.
std::vector<std::uint32_t> staggered_starts(const BallGraph& graph, IndexedSet senders,
                                            std::span<const Node> sources, std::size_t batch);

}  // namespace hyperball
