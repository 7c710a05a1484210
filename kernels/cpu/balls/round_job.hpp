// What the kernels of one round share, and what each thread has for itself.
//
// Rows are never copied between generations. A sender that changes in round t writes generation t % 2. All rows
// that others need in that round changed in round t - 1, so they lie in the other generation. Only a row's
// owner has to know where its current row is, and one bit tells it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/balls/ball_backend.hpp"
#include "kernels/common/buffer.hpp"

namespace hyperball::cpu {

/// The furthest that the merge kernel looks ahead in a list of rows, of live arcs, and of visits.
constexpr std::size_t rows_ahead = 32;
constexpr std::size_t live_ahead = rows_ahead + 12;
constexpr std::size_t visits_ahead = 4;

/// A row that fits a cache line.
constexpr std::size_t narrow_row = 64;

/// How many rows are kept on their way from memory.
HYPERBALL_SHARED std::size_t rows_lead(std::size_t row_bytes) {
  return row_bytes <= narrow_row ? rows_ahead : 16;
}

/// Byte tables by which rows are counted: each has one digit of a register's weight.
struct TallyTables {
  unsigned count = 0;
  alignas(16) std::uint8_t table[8][16] = {};
};

/// A `Tally` as vectors leave it. Empty registers are counted in the top bits of `sum`, to save a reduction.
struct PackedTally {
  static constexpr int empty_shift = 47;
  std::uint64_t sum = 0;
  std::uint64_t fine = 0;

  [[nodiscard]] HYPERBALL_SHARED Tally unpacked() const {
    return {sum & ((std::uint64_t{1} << empty_shift) - 1), fine,
            static_cast<std::uint32_t>(sum >> empty_shift)};
  }
};

struct RoundJob {
  const BallProblem* problem = nullptr;
  AnyCounter counter;
  Scores scores;
  RowLayout layout;
  Pass pass;
  Round round;
  TallyTables tables;
  bool scoring = true;     ///< Whether modified rows are counted.
  bool every_arc = false;  ///< Whether predecessors that did not change are merged too, as in a sweep.
  bool streaming = false;  ///< Whether a sweep writes wide rows past the cache.
  bool spill = false;      ///< Both generations are one array, and modified senders go to `Worker::spilled`.

  std::uint8_t* generation[2] = {};
  std::uint8_t* sink_rows = nullptr;
  SinkNote* sink_notes = nullptr;  ///< Not null if the visits are to sinks without rows.
  /// With weights for a batch's sources: for each byte of a row, the weight of each of its 256 values.
  const std::uint64_t* byte_weights = nullptr;
  const std::uint64_t* side = nullptr;      ///< A bit for each node: the generation of its current row.
  const std::uint64_t* modified = nullptr;  ///< A bit for each sender that changed in the last round.
  /// The union of the rows that changed in the last round, or null. A row that covers it can gain nothing.
  const std::uint8_t* ceiling = nullptr;
  const std::uint8_t* floor = nullptr;  ///< See floor.hpp; may be null.
  const std::uint64_t* above_floor =
      nullptr;  ///< A bit for each modified sender whose row the floor does not cover.

  /// Holds the rows of the senders that changed in the last round.
  [[nodiscard]] HYPERBALL_SHARED std::uint8_t* last_generation() const {
    return generation[(round.number + 1) % 2];
  }
  [[nodiscard]] HYPERBALL_SHARED const std::uint8_t* last_row(Node modified_sender) const {
    return last_generation() + layout.senders.index(modified_sender) * counter.row_bytes;
  }
  /// The row of a sender or sink if its side is `which`.
  [[nodiscard]] HYPERBALL_SHARED std::uint8_t* row(Node node, std::uint64_t which) const {
    return layout.senders.contains(node) ? generation[which] + layout.senders.index(node) * counter.row_bytes
                                         : sink_rows + layout.sinks.index(node) * counter.row_bytes;
  }
  [[nodiscard]] HYPERBALL_SHARED std::uint8_t* current_row(Node node) const {
    return row(node, has_bit(side, node) ? 1 : 0);
  }
};

/// Some nodes and their predecessors, which lie one list after the other.
struct ListBatch {
  std::span<const Node> nodes;
  Csr lists;
};

/// A node with at least one modified predecessor.
struct Visit {
  Node node = 0;
  std::uint32_t end = 0;  ///< Its predecessors end here in `Worker::live`, and the next visit's begin.
  const std::uint8_t* own = nullptr;
  std::uint8_t* destination = nullptr;
};

struct alignas(64) Worker {
  // The filter's output and the merge kernel's input. The lists are padded for looking ahead.
  std::vector<Node> live;                 ///< The predecessors that each visit merges.
  std::vector<const std::uint8_t*> rows;  ///< Their rows. The filter fills in only the first `rows_ahead`.
  std::vector<Visit> visits;
  std::size_t visit_count = 0;

  // The output for one batch.
  std::vector<Node> modified;
  std::size_t modified_count = 0;
  std::vector<std::uint8_t> spilled;  ///< The rows of the modified senders, in the same order.
  std::size_t spilled_bytes = 0;

  // The output for the round.
  RoundReport report;
  Buffer<std::uint8_t> ceiling;
  std::vector<std::uint64_t> arrivals;
  Buffer<std::uint8_t> pending_arrivals;  ///< Byte counts for bit 0 of each byte of a row, then for bit 1, ...
  unsigned pending_rows = 0;

  // Working space.
  Buffer<std::uint8_t> merged;
  std::vector<IndexWord> live_arcs;
  std::vector<PackedTally> tallies;
  std::vector<double> counts;
  std::vector<std::uint16_t> settles;
  std::vector<Item> items;
  // The same for sinks without rows.
  std::vector<Node> sorted_nodes;
  Buffer<std::uint8_t> starts;
  ListScratch lists;
};

/// For `Weighing::by_register`: adds the weight of `node` to the arrivals at a register that its row has
/// gained, and returns the weight of that register's source.
inline std::uint64_t weigh_gain(const RoundJob& job, Node node, std::size_t gained, Worker& worker) {
  const BallProblem& problem = *job.problem;
  if (!worker.arrivals.empty()) worker.arrivals[job.counter.registers + gained] += problem.node_weights[node];
  return job.scores.empty() ? 0 : problem.source_weights[job.pass.first_source + gained];
}

/// Scores a ball whose growth is known without a count.
inline void grow_by(const RoundJob& job, Node node, std::uint64_t weight, Worker& worker) {
  if (job.scores.empty()) return;
  const double size = job.scores.size[node] + static_cast<double>(weight);
  worker.report.growth.add(job.counter, grow_ball(job.counter, job.scores, job.round, node, size));
}

/// Makes a vector at least so long, and never shrinks it.
template <class T>
T* at_least(std::vector<T>& vector, std::size_t size) {
  if (vector.size() < size) vector.resize(size + size / 4);
  return vector.data();
}

}  // namespace hyperball::cpu
