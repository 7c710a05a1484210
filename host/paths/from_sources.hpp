// Exact sums for all nodes where few have a weight: a search from each of those, in place of one for each node.
#pragma once

#include "host/paths/length_sums.hpp"

namespace hyperball {

/// For each radius, the sums by the networks' numbers. They have no eccentricities. Each node adds the sources
/// up in their order, so the threads change no digit.
std::vector<std::vector<NodeSums>> sums_from_sources(const LengthSums& sums, std::span<const double> radii);

}  // namespace hyperball
