// The counters of all nodes in device memory, and which of them have changed.
//
// A sender that changes in round t writes generation t % 2. The rows that are read in round t changed in round
// t - 1, so they lie in the other generation, and no row is ever copied across. Only a row's owner has to look
// up where its current row is.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/balls/ball_backend.hpp"
#include "kernels/cuda/runtime/list_batch.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

/// The rows as round t sees them. Bitmaps have a bit for each sender, by index.
struct RowsView {
  uint4* rows;       ///< Generation 0, the sinks, generation 1. Each generation ends with a row of zeros.
  unsigned vectors;  ///< The 16-byte vectors in a row.
  unsigned bytes;    ///< Of a row.
  bool planar;       ///< Whether they are bit planes; see forms.cuh.
  RowLayout layout;
  unsigned generation;    ///< t % 2
  std::uint8_t* newest;   ///< The generation of each sender's row.
  std::uint8_t* settled;  ///< By `holder`: whether the row is known to have settled.
  std::uint32_t* modified_last_round;
  std::uint32_t* modified;

  [[nodiscard]] HYPERBALL_SHARED uint4* sender_row(unsigned in_generation, std::uint64_t index) const {
    return rows + (index + (in_generation == 0 ? 0 : layout.senders.size + 1 + layout.sinks.size)) * vectors;
  }
  [[nodiscard]] HYPERBALL_SHARED uint4* sink_row(Node node) const {
    return rows + (layout.senders.size + 1 + layout.sinks.index(node)) * vectors;
  }
  [[nodiscard]] HYPERBALL_SHARED Node zero_row() const { return static_cast<Node>(layout.senders.size); }
  /// The senders come first, then the sinks.
  [[nodiscard]] HYPERBALL_SHARED std::uint64_t holder(Node node) const {
    return layout.senders.contains(node) ? layout.senders.index(node)
                                         : layout.senders.size + layout.sinks.index(node);
  }
  /// During a round, only the node's own warp may ask.
  [[nodiscard]] HYPERBALL_SHARED uint4* row_of(Node node) const {
    if (!layout.senders.contains(node)) return sink_row(node);
    const std::uint64_t index = layout.senders.index(node);
    return sender_row(newest[index], index);
  }
};

/// Rows on their way to or from the host, in device memory and in the CPU's form.
struct Transfer {
  const Node* nodes = nullptr;
  uint4* rows = nullptr;
  unsigned vectors = 0;  ///< In all the rows together.
};

/// What tells a node's first row and size. The pointers are those of `BallProblem`, on the device, or null.
struct Starter {
  Pass pass;
  const Node* sender_numbers;
  const std::uint64_t* node_weights;
  const std::uint64_t* weights_before;
  double* sizes;
};

class Rows {
 public:
  /// The two sets of `layout` are in device memory.
  Rows(const Stream& stream, Node nodes, RowLayout layout, const AnyCounter& counter);

  [[nodiscard]] RowsView view(std::uint64_t round) const;

  /// Makes round 0, in which each sender gets its item.
  void start(const Starter& starter, const AnyCounter& counter);
  /// Makes a round 0 in which all rows of both generations are empty.
  void start_empty();
  void forget_changes();

  // These act on the state after `round`, and return when they are done.

  /// `senders` is in host memory.
  [[nodiscard]] std::vector<Node> modified_senders(std::uint64_t round, IndexedSet senders) const;
  void read(std::uint64_t round, std::span<const Node> nodes, std::span<std::uint8_t> rows);
  void write(std::uint64_t round, std::span<const Node> nodes, std::span<const std::uint8_t> rows,
             bool modified);

 private:
  template <class Step>
  void in_transfers(std::span<const Node> nodes, Step step);

  const Stream& stream_;
  Node nodes_;
  RowLayout layout_;
  unsigned vectors_;
  bool planar_;
  std::uint64_t words_;
  DeviceArray<uint4> rows_;
  DeviceArray<std::uint32_t> bitmaps_;
  DeviceArray<std::uint8_t> newest_;
  DeviceArray<std::uint8_t> settled_;
  DeviceArray<Node> transfer_nodes_;
  DeviceArray<uint4> transfer_rows_;
};

/// Replaces each entry of `batch` with its index in `senders`, which is its row and its bit.
void index_entries(const Stream& stream, const ListBatch& batch, IndexedSet senders);

}  // namespace hyperball::cuda
