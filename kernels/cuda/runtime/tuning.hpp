// The sizes that shape work on a GPU. None of them changes a result.
#pragma once

#include <cstdint>
#include <limits>

namespace hyperball::cuda {

constexpr unsigned warp_lanes = 32;
constexpr unsigned block_threads = 256;
constexpr unsigned block_warps = block_threads / warp_lanes;
/// Four blocks leave each thread 64 registers, and fill half of the largest multiprocessor.
constexpr unsigned resident_blocks = 4;
/// Of a grid. Kernels with few registers fit this many; blocks that do not fit find the work taken.
constexpr unsigned blocks_per_multiprocessor = 2 * resident_blocks;

/// What the memory moves for an access at random, at the least.
constexpr std::uint64_t sector_bytes = 32;

/// A longer list belongs to a hub, and is cut into pieces of this length.
constexpr unsigned piece_arcs = 1024;

/// A round is sparse if the modified senders have less than one arc in so many. The host lists live arcs far
/// more slowly than the device does.
constexpr std::uint64_t sparse_on_device = 16;
constexpr std::uint64_t sparse_on_host = 256;

/// Rounds between two waits of the host. A batch has as many as the pass so far, within these bounds, so that
/// few of them come after its end.
constexpr std::uint64_t least_batch_rounds = 8;
constexpr std::uint64_t most_batch_rounds = 32;
/// Progress, checkpoints and interruptions wait for a batch, so its unions read at most this much.
constexpr std::uint64_t most_batch_bytes = std::uint64_t{1} << 36U;

/// Device memory left for the kernels' code, and for allocations rounded up to 2 MiB.
constexpr std::uint64_t reserved_bytes = std::uint64_t{128} << 20U;
/// The part of that which must really be free once a job is set up.
constexpr std::uint64_t code_bytes = std::uint64_t{8} << 20U;

/// The self-test changes these, so that a small graph takes the paths of a large one.
struct Limits {
  std::uint64_t chunk_arcs = 1U << 22U;  ///< Raised to the longest list if that is more.
  std::uint64_t kept_arcs = std::numeric_limits<std::uint64_t>::max();  ///< The most that stay on the device.
  std::uint64_t blocks = std::numeric_limits<std::uint64_t>::max();     ///< The most in a grid.
  /// Finding full rows reads each modified row once more, which pays from about so many arcs a sender.
  std::uint64_t ceiling_degree = 8;
  /// About the most that one launch moves. A display's watchdog allows two seconds, which leaves a margin of
  /// four on a card of 70 GB/s.
  std::uint64_t launch_bytes = std::uint64_t{1} << 35U;
  /// One thread adds the weights of an arc's copies, in order. With more copies the host builds the graph.
  std::uint64_t weighted_copies = 1U << 18U;
  bool audits = true;  ///< Whether the host checks samples of the rounds and products.
};

}  // namespace hyperball::cuda
