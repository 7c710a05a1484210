// The exact top of a ranking, from estimates and searches from the nodes that could belong in it.
#pragma once

#include <span>
#include <vector>

#include "host/analysis/distance_measures.hpp"

namespace hyperball {

struct ExactRows {
  std::vector<Node> nodes;
  std::vector<NodeSums> sums;
};

// Each finds the best nodes by the first measure, best first. `estimates` has that measure for every node.

/// `result` says how uncertain they are, and hears of the searches.
ExactRows refine_by_arcs(const DistanceMeasures& measures, std::span<const double> estimates,
                         const CentralityOptions& options, const Context& context, BallResult& result);
/// `errors` has their standard errors, or is empty if they are bounds on the side of merit.
ExactRows refine_by_length(const DistanceMeasures& measures, std::span<const double> estimates,
                           std::span<const double> errors, std::uint64_t top, const NodeSearch& search);

}  // namespace hyperball
