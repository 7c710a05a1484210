// The plain estimate, from sources drawn uniformly (Brandes and Pich), and adaptive sampling (Bader, Kintali,
// Madduri and Mihail), which draws them the same way.
#pragma once

#include "host/betweenness/searches.hpp"
#include "hyperball/measures.hpp"

namespace hyperball {

/// Scores over ordered pairs, for each radius. In an undirected graph both arcs of an edge have their mean.
struct SampledScores {
  std::vector<Estimates> by_radius;
  std::uint64_t samples = 0;  ///< 0 if the scores are exact.
};

/// The pairs of `graph` have no weights.
SampledScores sample_uniformly(const PairGraph& graph, bool undirected, const SearchTask& task,
                               const CentralityOptions& options, std::uint64_t key);

}  // namespace hyperball
