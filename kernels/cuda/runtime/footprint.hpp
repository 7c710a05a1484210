// Which arcs fit in device memory, and what they take. Plain arithmetic that every build has.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/common/multiplier.hpp"
#include "kernels/cuda/runtime/faults.hpp"
#include "kernels/cuda/runtime/tuning.hpp"

namespace hyperball::cuda {

constexpr std::uint64_t word_bytes = sizeof(std::uint64_t);

struct ListSize {
  std::uint64_t lists = 0;
  std::uint64_t arcs = 0;
};

/// A run of whole lists that one host thread copies or decodes.
struct ListPart {
  Node first = 0;
  Node last = 0;
  std::uint64_t arcs = 0;
};

/// A run of parts that crosses the bus at once.
struct Chunk {
  std::vector<ListPart> parts;
  ListSize size;
};

struct ListPlan {
  std::vector<Chunk> chunks;
  std::size_t kept_chunks = 0;  ///< The first ones stay on the device; the rest are streamed.
  ListSize kept;
  ListSize chunk_capacity;
  std::uint64_t longest = 0;  ///< The arcs of the longest list.

  [[nodiscard]] bool all_kept() const { return kept_chunks == chunks.size(); }
  /// The most that a kernel sees at once.
  [[nodiscard]] ListSize batch_capacity() const;
};

/// Keeps as many of `rows` as `bytes` allows. Each hub costs a further `hub_bytes`.
ListPlan plan_lists(const MatrixRows& rows, std::uint64_t hub_bytes, std::uint64_t bytes, const Limits& limits);

/// The lists themselves, a node number and a place in a bin for each, and the records of hubs and pieces.
std::uint64_t batch_bytes(ListSize size, bool weighted, std::uint64_t hub_bytes);
/// The least that streaming takes: one chunk is in use while the next arrives.
std::uint64_t streaming_bytes(std::uint64_t chunk_arcs, bool weighted, std::uint64_t hub_bytes);
std::uint64_t longest_list(const MatrixRows& rows);

/// The temporary storage of CUB and Thrust for a call on so many items.
constexpr std::uint64_t library_bytes(std::uint64_t items) { return items / 2 + (1U << 16U); }

/// Each hub has more than `piece_arcs` arcs, and at most one piece that is not full.
constexpr std::uint64_t hub_capacity(std::uint64_t arcs) { return arcs / piece_arcs; }
constexpr std::uint64_t piece_capacity(std::uint64_t arcs) { return 2 * hub_capacity(arcs); }

}  // namespace hyperball::cuda
