// What Brandes's algorithm is asked for, on either device.
#pragma once

#include <span>

#include "kernels/brandes/dependency_sums.hpp"
#include "kernels/brandes/sources.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

// Counting from a tiny unit uses both halves of the range of exponents. The margins leave room for the weights
// and distances in the reciprocals.
constexpr double unit_of_paths = 0x1p-950;
constexpr double most_paths = 0x1p950;

/// For `Credit::scaled` by arcs. No node on a path is nearer to an end of it than this, nor the middle of an
/// arc.
HYPERBALL_SHARED double margin_by_arcs(bool of_arcs) { return (of_arcs ? 0.5 : 1) - 0x1p-20; }

struct NodeWeights {
  double target;  ///< As the end of a path.
  double copies;  ///< The number of twins that the node stands for. A path can take any one of them.
};

/// What each source credits a node or an arc with, and what is summed beside that.
enum class Credit : std::uint8_t {
  whole,         ///< Its dependency.
  with_squares,  ///< The same, and the sum of the squares.
  /// Of each path only a share, which grows along it from 0 to 1, and which the search from the path's other
  /// end makes up to 1. The squares are of the contrasts of pairs of sources.
  scaled
};

struct DependencyTask {
  Lists successors;  ///< Plain. For a search by arcs.
  /// The targets weigh at most 1 together. If this is empty, each weighs `usual_weight` and has no twin.
  std::span<const NodeWeights> weights;
  double usual_weight = 0;
  /// If it has offsets, each source has targets of its own, with weights that add up to at most 1.
  Csr trips;
  bool of_arcs = false;
  std::span<const double> radii;
  Credit credit = Credit::whole;
};

}  // namespace hyperball
