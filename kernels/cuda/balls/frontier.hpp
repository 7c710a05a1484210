// The end of a round, where the device prepares the next: its nodes if it is sparse, and its ceiling.
#pragma once

#include <cstdint>
#include <optional>

#include "kernels/cuda/balls/audit.hpp"
#include "kernels/cuda/balls/preparation.hpp"
#include "kernels/cuda/balls/round_log.hpp"
#include "kernels/cuda/balls/rows.hpp"
#include "kernels/cuda/runtime/list_upload.hpp"

namespace hyperball::cuda {

class Frontier {
 public:
  /// `predecessors` are the lists that stay on the device. If there is a `target()`, the caller then brings the
  /// successors there.
  Frontier(const Stream& stream, const Preparation& prepared, const ListBatch& predecessors,
           IndexedSet senders);

  [[nodiscard]] ListTarget target() const { return {&stream_, &own_successors_}; }
  /// By index, in device memory.
  [[nodiscard]] const Node* sender_nodes() const { return sender_nodes_.data(); }

  /// Before a pass.
  void reset();
  /// Fills in the rest of `record`, whose totals are complete, clears the next round's bitmap, and copies the
  /// `watched` rows and the `snapshot`. With `dense`, the next round is that whatever has changed.
  void close_round(const RowsView& rows, const AnyCounter& counter, RoundRecord* record, bool dense,
                   const Transfer& watched, const Snapshot& snapshot);

  /// The round after one whose cost is at most this is sparse, and finds its nodes in `bins`.
  [[nodiscard]] std::uint64_t limit() const { return limit_; }
  [[nodiscard]] BinsView bins() const { return bins_.view(); }
  /// The union of the rows that the round of `rows` reads, or null. A row that covers it cannot change.
  [[nodiscard]] const uint4* ceiling(const RowsView& rows) const {
    return ceiling_after(rows, 1 - rows.generation);
  }

 private:
  void clear_stamps();
  [[nodiscard]] uint4* ceiling_after(const RowsView& rows, unsigned generation) const {
    return ceilings_.size() > 0 ? ceilings_.data() + generation * rows.vectors : nullptr;
  }

  const Stream& stream_;
  std::uint64_t limit_;
  ListBatch predecessors_;
  DeviceLists own_successors_;
  DeviceArray<Node> sender_nodes_;
  Bins bins_;
  DeviceArray<std::uint32_t> stamps_;  ///< For each node, the last closing that put it in a bin.
  std::uint32_t stamp_ = 0;
  DeviceArray<uint4> ceilings_;
};

}  // namespace hyperball::cuda
