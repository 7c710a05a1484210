// Neighbour lists from arcs in any order, built on a GPU and copied back. Plain C++ may include this.
//
// The lists are those of host/graph/build.cpp, byte for byte. Both calls check them, and throw `WrongResult`.
#pragma once

#include <bit>
#include <optional>
#include <span>
#include <vector>

#include "kernels/cuda/runtime/footprint.hpp"

namespace hyperball::cuda {

/// Arc i runs from `sources[i]` to `targets[i]`. All is in host memory.
struct ArcRun {
  const Node* sources = nullptr;
  const Node* targets = nullptr;
  const double* weights = nullptr;
  std::size_t size = 0;
};

struct ArcKind {
  bool directed = true;
  bool weighted = false;
  bool lengths = false;  ///< Of repeats the least weight is kept. Otherwise they are added, in order.
};

struct BuiltLists {
  Lists out;
  Lists in;
  std::vector<Node> loops;           ///< Each node that has one, in order.
  std::vector<double> loop_weights;  ///< Empty without weights.
  std::uint64_t self_loops = 0;
  std::uint64_t repeated_arcs = 0;
};

/// Both ends of an arc must fit one key, and two more lists hold the loops.
constexpr bool fits_sort_keys(std::uint64_t nodes) { return std::bit_width(nodes + 1) <= 32; }

/// The device memory for so many arcs, with an edge counted as two, `reserved_bytes` included.
constexpr std::uint64_t building_bytes(std::uint64_t nodes, std::uint64_t arcs, bool weighted) {
  return reserved_bytes + arcs * word_bytes * (weighted ? 4 : 2) + (arcs / 32 + 2) * (word_bytes + 4) +
         (nodes + 16) * word_bytes + library_bytes(arcs);
}
/// The host's pinned memory, at most.
constexpr std::uint64_t building_host_bytes = Limits().chunk_arcs * word_bytes;

/// Nothing if this is for the host to do: an arc has more weighted copies than `limits` allows, or their
/// weights overflow.
std::optional<BuiltLists> build_lists(Node nodes, std::span<const ArcRun> arcs, ArcKind kind, int gpu,
                                      const Limits& limits = {});

/// `lists` must be plain.
Lists transpose_lists(const Lists& lists, int gpu, const Limits& limits = {});

}  // namespace hyperball::cuda
