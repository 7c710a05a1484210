// Draws sources so that each weighted sum over them is unbiased, and their contrasts estimate its variance.
//
// Sources too heavy to leave to chance are taken. The others are cut, in their order, into strata of about
// equal weight. Each stratum is halved at random, and each half gives one source, in proportion to the weights
// (Rao, Hartley and Cochran). That is a draw without replacement, so the variance vanishes as the strata
// shrink.
#pragma once

#include <span>
#include <vector>

#include "host/betweenness/pair_graph.hpp"
#include "kernels/brandes/sources.hpp"

namespace hyperball {

/// `count` of the `nodes`, whose weights as sources are above 0; or all of them. `count` is at least 2.
std::vector<Source> draw_sources(const PairGraph& graph, std::span<const Node> nodes, std::size_t count,
                                 std::uint64_t key);

}  // namespace hyperball
