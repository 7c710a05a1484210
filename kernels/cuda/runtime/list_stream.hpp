// Neighbour lists for kernels: as many as fit stay on the device, and the rest pass through it in chunks.
//
// Two slots take turns. While a kernel works on one, the host fills the other and a second stream sends it
// over.
#pragma once

#include <functional>
#include <utility>

#include "kernels/cuda/runtime/list_upload.hpp"

namespace hyperball::cuda {

class ListStream {
 public:
  /// Queues kernels for a batch on the work stream.
  using Step = std::function<void(const ListBatch&)>;
  /// A node, and an entry of its list.
  using Arc = std::pair<Node, Node>;

  /// The caller then gives `target()` to `upload_lists`. `on_arrival`, if set, may rewrite the entries of each
  /// streamed batch as it reaches the device.
  ListStream(MatrixRows rows, ListPlan plan, const Stream& work, Step on_arrival = {});

  [[nodiscard]] ListTarget target() const { return {&work_, &kept_}; }
  [[nodiscard]] const ListPlan& plan() const { return plan_; }
  [[nodiscard]] ListBatch kept() const { return kept_.batch(nullptr, rows_.first, plan_.kept); }

  /// Calls `step` on batches that together hold every list once.
  void for_each(const Step& step);
  /// Calls `step` on one batch made of `arcs`, which are sorted and no more than a chunk has room for lists.
  /// Only if some lists are streamed.
  void send(std::span<const Arc> arcs, const Step& step);

 private:
  struct Slot {
    Slot(ListSize capacity, bool weighted) : host(capacity, weighted, true), device(capacity, weighted, true) {}

    PinnedLists host;
    DeviceLists device;
    Event copied;  ///< `host` may be filled again.
    Event used;    ///< `device` may be overwritten.
  };

  Slot& free_slot();
  void pass_through(Slot& slot, ListSize size, const Node* nodes, Node first, const Step& step);

  MatrixRows rows_;
  ListPlan plan_;
  const Stream& work_;
  Stream copies_;
  Step on_arrival_;
  DeviceLists kept_;
  std::vector<Slot> slots_;
  std::size_t turn_ = 0;
  std::vector<ListScratch> scratch_;
};

}  // namespace hyperball::cuda
