// The launches of Brandes's algorithm, level by level. None of them waits for the host.
#pragma once

#include "kernels/brandes/task.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

/// Some lanes reach a place at one level. A place is a node in a slot.
struct alignas(8) LevelVisit {
  std::uint32_t place;
  std::uint32_t lanes;
};

/// The lanes that reach a place at the level before `next_level`. Marks of other levels need not be cleared.
struct alignas(8) LevelMark {
  std::uint32_t next_level;
  std::uint32_t lanes;
};

/// The start of a lane that has no source.
constexpr Node never = ~Node{0};

/// Every pointer is to device memory. Rows have an entry for each lane.
struct PathArrays {
  Csr successors;
  Csr predecessors;
  Csr trips;
  const NodeWeights* weights;
  double usual_weight;
  double radius;  ///< The largest.
  std::uint64_t arcs;
  std::uint64_t items;
  std::uint32_t nodes;
  std::uint32_t slots;  ///< In use.
  std::uint32_t of_arcs;
  std::uint32_t credit;

  const Source* sources;  ///< A row for each slot.
  unsigned* overflows;    ///< For each slot, the lanes of the batches that are left out.
  // By place.
  double* paths;
  double* onward;  ///< The rows of the way back. With one radius they are those of the paths.
  double* amounts;
  unsigned* seen;
  unsigned* arriving;
  LevelMark* even_marks;
  LevelMark* odd_marks;

  float* contrasts;  ///< Half a row for each item in each slot.
  LevelVisit* visits;
  /// The number of visits so far; and then, from level -1 on, where the visits of each level begin.
  std::uint64_t* bounds;
};

/// Finds the visits of a level from those before, and counts their paths.
void launch_level(const Stream& stream, const PathArrays& arrays, std::uint32_t level);
/// Once all levels are known: fills in the amounts, and adds those without a path to `stranded`.
void launch_trips(const Stream& stream, const PathArrays& arrays, FixedSum* stranded);

struct WayBack {
  FixedSum* sums;
  double radius;
  std::uint64_t first;  ///< The visits of the level.
  std::uint64_t last;
  std::uint64_t level;
};
/// Levels come from the last to the first.
void launch_way_back(const Stream& stream, const PathArrays& arrays, const WayBack& way);
/// After the first level: adds the squares of the contrasts that were kept, and clears them.
void launch_squares(const Stream& stream, const PathArrays& arrays, FixedSum* sums);

}  // namespace hyperball::cuda
