// The exact top of a ranking, from estimates and searches from the nodes that could belong in it.
#pragma once

#include "host/analysis/distance_measures.hpp"

namespace hyperball {

struct ExactRows {
  std::vector<Node> nodes{};
  std::vector<NodeSums> sums{};
  std::uint64_t searched = 0;  ///< The nodes that it took to find these.
};

// Each finds the best nodes by the first measure, best first. `estimates` has that measure for every node.

/// `counter` and `record` say how uncertain they are, and `weights` are those that the counter took. The
/// searches are added to the record.
ExactRows refine_by_arcs(const DistanceMeasures& measures, std::span<const double> estimates, std::uint64_t top,
                         CounterType counter, std::span<const std::uint64_t> weights, const Context& context,
                         RunRecord& record);
/// `errors` has their standard errors, or is empty if they are bounds on the side of merit.
ExactRows refine_by_length(const DistanceMeasures& measures, std::span<const double> estimates,
                           std::span<const double> errors, std::uint64_t top, const NodeSearch& search);

}  // namespace hyperball
