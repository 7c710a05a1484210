// One kernel closes a round. Its warps go through the bitmap of modified senders, and put the successors of
// each into the bins, until that has cost too much. Then the next round is dense, and ignores them.
#include "kernels/cuda/balls/frontier.hpp"

#include "kernels/cuda/balls/grow.hpp"
#include "kernels/cuda/balls/unions.cuh"
#include "kernels/cuda/runtime/bins.cuh"
#include "kernels/cuda/runtime/library.hpp"

namespace hyperball::cuda {
namespace {

/// One warp walks all of a sender's successors, while a dense round would use the whole device. So an arc of a
/// hub costs this many.
constexpr std::uint64_t hub_arc_cost = 128;

struct Closing {
  RowsView rows;
  RoundRecord* record;
  bool dense;
  std::uint64_t limit;
  std::uint64_t many;  ///< With more modified rows than this, marking is not even tried.
  Transfer watched;
  Snapshot snapshot;
  uint4* ceiling;
  uint4* old_ceiling;  ///< This round's, which is cleared for the next to fill.

  // Null if there is no room for them.
  const Node* sender_nodes;
  const std::uint64_t* offsets;
  const Node* successors;
  bool indexed;  ///< Whether those are indices among the senders, and not nodes.
  const std::uint64_t* predecessor_offsets;
  BinsView bins;
  std::uint32_t* stamps;
  std::uint32_t stamp;
};

/// Bins the successors of the senders from index `first` on whose bits are set in `word`.
__device__ __forceinline__ void mark_successors(const Closing& closing, std::uint64_t first,
                                                std::uint32_t word) {
  std::uint64_t start = 0;
  std::uint64_t degree = (word >> lane_id()) & 1U;
  if (degree != 0 && closing.offsets != nullptr) {
    const Node sender = closing.sender_nodes[first + lane_id()];
    start = closing.offsets[sender];
    degree = closing.offsets[sender + 1] - start;
  }
  const std::uint64_t cost = group_sum(degree > piece_arcs ? hub_arc_cost * degree : degree);
  if (warp_take(&closing.record->cost, cost) + cost > closing.limit) return;

  // The lanes share the arcs evenly, and each searches the running sums for the sender of its arc.
  const std::uint64_t through = running_sum(degree);
  const std::uint64_t arcs = __shfl_sync(all_lanes, through, warp_lanes - 1);
  for (std::uint64_t arc = lane_id(); arc - lane_id() < arcs; arc += warp_lanes) {
    int holder = 0;
    for (int step = warp_lanes / 2; step > 0; step /= 2)
      holder += __shfl_sync(all_lanes, through, holder + step - 1) <= arc ? step : 0;
    const std::uint64_t place = __shfl_sync(all_lanes, start + degree - through, holder) + arc;
    Node node = 0;
    std::uint64_t length = 0;
    if (arc < arcs) {
      node = closing.indexed ? closing.sender_nodes[closing.successors[place]] : closing.successors[place];
      if (atomicExch(closing.stamps + node, closing.stamp) != closing.stamp)
        length = closing.predecessor_offsets[node + 1] - closing.predecessor_offsets[node];
    }
    add_to_bin(closing.bins, node, length);
  }
}

/// Merges this lane's share of the same senders' rows into `ceiling`.
template <class C>
__device__ __forceinline__ void raise_ceiling(const RowsView& rows, std::uint64_t first, std::uint32_t word,
                                              Form<C>& ceiling) {
  const uint4* vectors = rows.sender_row(rows.generation, first);
  const int shift = __ffs(static_cast<int>(rows.vectors)) - 1;
#pragma unroll 2
  for (unsigned at = lane_id(); at < 32 * rows.vectors; at += warp_lanes) {
    if (((word >> (at >> shift)) & 1U) != 0) ceiling.add(vectors[at]);
  }
}

template <class C>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    close_round_kernel(const __grid_constant__ Closing closing) {
  const RowsView& rows = closing.rows;
  collect(rows, closing.watched);
  const Snapshot& snapshot = closing.snapshot;
  collect(rows, snapshot.rows);
  if (thread_id() < snapshot.owners)
    snapshot.copied_sizes[thread_id()] = snapshot.sizes[snapshot.rows.nodes[thread_id()]];
  if (closing.ceiling != nullptr && thread_id() < rows.vectors) closing.old_ceiling[thread_id()] = uint4{};
  const bool dense = closing.dense || closing.record->totals.modified > closing.many;
  if (dense && thread_id() == 0) closing.record->cost = closing.limit + 1;

  // A warp reads several words at once only if there are enough for all warps.
  const std::uint64_t words = divide_up(rows.layout.senders.size, 32);
  const std::uint64_t warps = grid_threads() / warp_lanes;
  unsigned span = 1;
  while (span < warp_lanes && 2 * span * warps <= words) {
    span *= 2;
  }
  Form<C> raised;
  for (std::uint64_t first = thread_id() / warp_lanes * span; first < words; first += warps * span) {
    std::uint32_t own = 0;
    if (lane_id() < span && first + lane_id() < words) {
      own = rows.modified[first + lane_id()];
      rows.modified_last_round[first + lane_id()] = 0;
    }
    if (dense && closing.ceiling == nullptr) continue;
    for (unsigned left = __ballot_sync(all_lanes, own != 0); left != 0; left &= left - 1) {
      const int holder = __ffs(static_cast<int>(left)) - 1;
      const std::uint32_t word = __shfl_sync(all_lanes, own, holder);
      if (closing.ceiling != nullptr) raise_ceiling<C>(rows, (first + holder) * 32, word, raised);
      if (!dense) mark_successors(closing, (first + holder) * 32, word);
    }
  }
  if (closing.ceiling == nullptr || !__any_sync(all_lanes, differ(raised.result(), uint4{}))) return;
  const uint4 ceiling = merge_groups<Form<C>>(raised.result(), rows.vectors, warp_lanes);
  if (lane_id() < rows.vectors) merge_atomically<C>(closing.ceiling + lane_id(), ceiling);
}

}  // namespace

Frontier::Frontier(const Stream& stream, const Preparation& prepared, const ListBatch& predecessors,
                   IndexedSet senders)
    : stream_(stream),
      limit_(prepared.frontier ? prepared.sizes.arcs / sparse_on_device : 0),
      predecessors_(predecessors),
      sender_nodes_(prepared.frontier ? senders.size : 0),
      bins_(prepared.frontier ? ListSize{frontier_capacity(prepared.sizes), prepared.sizes.arcs} : ListSize(),
            short_list_arcs(prepared.sizes.row_bytes)),
      stamps_(prepared.frontier ? prepared.sizes.nodes : 0),
      ceilings_(prepared.ceiling ? 2 * prepared.sizes.row_bytes / sizeof(uint4) : 0) {
  if (sender_nodes_.size() > 0)
    Library(stream, prepared.sizes.nodes)
        .list_members(senders, static_cast<Node>(prepared.sizes.nodes), sender_nodes_.data());
  if (prepared.frontier && prepared.directed)
    own_successors_ = DeviceLists({prepared.sizes.nodes, prepared.sizes.arcs}, false);
}

void Frontier::clear_stamps() {
  stream_.zero(stamps_);
  stamp_ = 0;
}

void Frontier::reset() {
  clear_stamps();
  stream_.zero(ceilings_);
}

void Frontier::close_round(const RowsView& rows, const AnyCounter& counter, RoundRecord* record, bool dense,
                           const Transfer& watched, const Snapshot& snapshot) {
  if (stamp_ == UINT32_MAX) clear_stamps();
  ++stamp_;
  const bool marks = stamps_.size() > 0;
  const bool indexed = own_successors_.offsets.size() == 0;
  const ListBatch successors = indexed ? predecessors_ : own_successors_.batch(nullptr, 0, {});
  BinsView bins = bins_.view();
  bins.size = record->next.size;
  const std::uint64_t many = marks ? (rows.layout.senders.size + rows.layout.sinks.size) / 4 : 0;
  const Closing closing{rows,
                        record,
                        dense,
                        limit_,
                        many,
                        watched,
                        snapshot,
                        ceiling_after(rows, rows.generation),
                        ceiling_after(rows, 1 - rows.generation),
                        sender_nodes_.data(),
                        marks ? successors.offsets : nullptr,
                        successors.entries,
                        indexed,
                        predecessors_.offsets,
                        bins,
                        stamps_.data(),
                        stamp_};
  counter.visit([&]<class C>(const C&) {
    stream_.launch(close_round_kernel<C>, larger<std::uint64_t>(rows.layout.senders.size, watched.vectors + 1),
                   0, closing);
  });
}

}  // namespace hyperball::cuda
