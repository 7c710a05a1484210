// How much each node counts in the sums over distances, as the whole numbers that the engine adds.
#pragma once

#include <vector>

#include "hyperball/context.hpp"
#include "hyperball/measures.hpp"

namespace hyperball {

/// The list that distance measures sum over: the sources, or with `Direction::out` the targets.
inline const std::optional<std::vector<double>>& far_ends(const CentralityOptions& options) {
  return options.balls.direction == Direction::in ? options.sources : options.targets;
}

inline bool has_node_weights(const BallOptions& options) {
  return !options.node_weights.empty() || !options.real_node_weights.empty();
}

struct WholeWeights {
  WholeWeights() = default;
  /// The node weights of the options times `listed`, which may be null. Throws `UsageError` unless there is one
  /// for each of `nodes`.
  WholeWeights(Node nodes, const BallOptions& options, const std::vector<double>* listed);

  std::vector<std::uint64_t> units;  ///< Empty if all are 1.
  double unit = 1;                   ///< What 1 stands for.
  std::string doubt;                 ///< For a notice, if some are visibly rounded.
};

/// Throws `UsageError` unless there is one for each of `nodes`. `noun` is what one of them is called.
void require_one_each(std::size_t values, Node nodes, std::string_view noun);

}  // namespace hyperball
