// How much device memory ball growth needs. Plain arithmetic that every build has.
#pragma once

#include <array>

#include "kernels/balls/ball_backend.hpp"
#include "kernels/balls/first_items.hpp"
#include "kernels/cuda/runtime/footprint.hpp"
#include "kernels/cuda/runtime/list_sample.hpp"

namespace hyperball::cuda {

struct BallSizes {
  std::uint64_t nodes = 0;
  std::uint64_t arcs = 0;
  std::uint64_t senders = 0;
  std::uint64_t sinks = 0;
  std::uint32_t row_bytes = 0;
  unsigned columns = 0;  ///< Those of `Scores`.
  bool twins = false;    ///< Whether the nodes are groups of twins.
  std::uint64_t members = 0;
  bool weighted = false;  ///< Whether there are node weights.
};

/// The items that cross the bus at a time in round 1 of groups of twins.
constexpr std::uint64_t seed_capacity = 1U << 17U;

/// Rows are read and written by the host so many at a time.
constexpr std::uint64_t transfer_capacity(std::uint64_t nodes, std::uint32_t row_bytes) {
  const std::uint64_t rows = (1U << 23U) / row_bytes;
  return nodes < rows ? nodes : rows;
}

/// What a round can leave for the host: two counts for each bit of a row, or else the watched rows.
constexpr std::uint64_t round_log_bytes(std::uint32_t row_bytes) {
  static_assert(most_watched <= 16 * word_bytes);
  return 16 * word_bytes * row_bytes;
}

/// The most rounds in a batch.
inline std::uint64_t batch_capacity(const BallSizes& sizes) {
  const std::uint64_t by_work = most_batch_bytes / sizes.row_bytes / (sizes.arcs + 1);
  const std::uint64_t by_log = (1U << 20U) / round_log_bytes(sizes.row_bytes);
  return larger<std::uint64_t>(1, smaller(most_batch_rounds, smaller(by_work, by_log)));
}

/// The host audits a round if it has the states before and after it. These are counted from where a pass
/// begins.
inline constexpr std::array<std::uint64_t, 9> audited_states{0, 1, 2, 3, 4, 7, 8, 31, 32};

/// One of those states.
inline std::uint64_t audit_bytes(const BallSizes& sizes) {
  return sample_capacity(sizes.arcs, sizes.row_bytes) * (sizes.row_bytes + sizeof(Node)) +
         most_sampled_lists * word_bytes;
}

/// All but the arcs, `reserved_bytes` included.
inline std::uint64_t ball_state_bytes(const BallSizes& sizes) {
  const std::uint64_t rows =
      (2 * (sizes.senders + 1) + sizes.sinks) * sizes.row_bytes + sizes.senders + sizes.sinks;
  // A node's own weight, its predecessors', and that of the senders before it; or a group's `GroupWeights`.
  const std::uint64_t scores_and_weights =
      sizes.nodes * (sizes.columns + (sizes.weighted ? 3 : 0)) * word_bytes;
  const std::uint64_t layout_and_bitmaps = divide_up(sizes.nodes, 64) * 2 * (sizeof(IndexWord) + word_bytes);
  const std::uint64_t numbers_and_generations = sizes.senders * (sizeof(Node) + 1);
  // A batch of sources has a weight for each bit, and `hll` two numbers for each byte. The rest fits 32 KiB.
  const std::uint64_t tables = std::uint64_t{sizes.row_bytes} * 8 * word_bytes + (1U << 15U);
  const std::uint64_t transfers =
      transfer_capacity(sizes.nodes, sizes.row_bytes) * (sizes.row_bytes + sizeof(Node));
  const std::uint64_t twins =
      sizes.members * (sizes.columns * word_bytes + sizeof(Node) + sizeof(FirstItems::Mark)) +
      (sizes.twins ? sizes.nodes * (sizeof(float) + word_bytes) + seed_capacity * 2 * sizeof(Node) : 0);
  return reserved_bytes + twins + rows + scores_and_weights + layout_and_bitmaps + numbers_and_generations +
         tables + transfers + audit_bytes(sizes) + batch_capacity(sizes) * round_log_bytes(sizes.row_bytes);
}

/// The most nodes that a sparse round visits.
inline std::uint64_t frontier_capacity(const BallSizes& sizes) {
  return smaller(sizes.nodes, sizes.arcs / sparse_on_device);
}

/// What sparse rounds need on the device. In an undirected graph the predecessors serve as successors.
inline std::uint64_t frontier_bytes(const BallSizes& sizes, bool directed) {
  return (directed ? (sizes.nodes + 1) * word_bytes + sizes.arcs * sizeof(Node) : 0) +
         (sizes.senders + frontier_capacity(sizes)) * sizeof(Node) + sizes.nodes * sizeof(std::uint32_t) +
         (2 * hub_capacity(sizes.arcs) + piece_capacity(sizes.arcs)) * word_bytes + library_bytes(sizes.nodes);
}

/// What a breadth-first search needs beside the frontier. It is freed before the first round.
inline std::uint64_t search_bytes(const BallSizes& sizes) {
  return (sizes.senders + 1) * (sizeof(std::uint32_t) + 2 * sizeof(Node) + 2 * word_bytes) +
         library_bytes(sizes.senders + 1);
}

/// What a back end takes of the host's memory: pinned chunks and logs, and what is prepared for the device.
inline std::uint64_t ball_host_bytes(const BallSizes& sizes) {
  const std::uint64_t chunk_arcs = smaller(Limits().chunk_arcs, sizes.arcs + 4 * sizes.nodes);
  return streaming_bytes(chunk_arcs, false, 0) + batch_capacity(sizes) * round_log_bytes(sizes.row_bytes) +
         audited_states.size() * audit_bytes(sizes);
}

/// With the predecessors on the device.
inline std::uint64_t resident_ball_bytes(const BallSizes& sizes) {
  return ball_state_bytes(sizes) + batch_bytes({sizes.nodes, sizes.arcs}, false, sizes.row_bytes);
}

/// With the frontier and the search as well.
inline std::uint64_t searching_ball_bytes(const BallSizes& sizes, bool directed) {
  return resident_ball_bytes(sizes) + frontier_bytes(sizes, directed) + search_bytes(sizes);
}

/// With the arcs streamed, if that takes less.
inline std::uint64_t least_ball_bytes(const BallSizes& sizes) {
  // No list is longer than there are senders.
  return smaller(resident_ball_bytes(sizes),
                 ball_state_bytes(sizes) + streaming_bytes(sizes.senders, false, sizes.row_bytes));
}

}  // namespace hyperball::cuda
