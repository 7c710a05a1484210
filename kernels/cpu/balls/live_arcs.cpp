// Finds the arcs of a batch that come from modified nodes, and the nodes that they lead to. In a round
// that merges `every_arc`, it keeps the others too.
//
// Lists are short, and a loop for each would mispredict once a node. So the batch's arcs are filtered as one
// stream, without a branch, and the node boundaries are found afterwards by counting bits.
#include "kernels/cpu/balls/live_arcs.hpp"

#include "kernels/cpu/targets.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/balls/live_arcs.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hyperball::cpu::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Appends those of up to 64 nodes that changed to `live`, and returns a bit for each of them.
HWY_INLINE std::uint64_t keep_modified(const std::uint64_t* modified, const Node* nodes, std::size_t count,
                                       Node* live) {
  std::uint64_t kept = 0;
  std::size_t i = 0;
  // AVX2 cannot compress, and its gather is no faster than the plain loop.
#if HWY_TARGET == HWY_AVX3 && !defined(HYPERBALL_WIDE_NODES)
  const hn::ScalableTag<std::uint32_t> d;
  const hn::RebindToSigned<decltype(d)> di;
  const auto* words = reinterpret_cast<const std::uint32_t*>(modified);
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    const auto ids = hn::LoadU(d, nodes + i);
    const auto word = hn::GatherIndex(d, words, hn::BitCast(di, hn::ShiftRight<5>(ids)));
    const auto mask = hn::TestBit(hn::Shr(word, hn::And(ids, hn::Set(d, 31))), hn::Set(d, 1));
    // Compressing straight to memory is very slow on AMD processors.
    hn::StoreU(hn::Compress(ids, mask), d, live);
    live += hn::CountTrue(d, mask);
    std::uint64_t bits = 0;
    hn::StoreMaskBits(d, mask, reinterpret_cast<std::uint8_t*>(&bits));
    kept |= bits << i;
  }
#endif
#pragma GCC unroll 8
  for (; i < count; ++i) {
    const Node node = nodes[i];
    const std::uint64_t bit = has_bit(modified, node) ? 1 : 0;
    *live = node;
    live += bit;
    kept |= bit << i;
  }
  return kept;
}

void filter_batch(const RoundJob& job, const ListBatch& batch, Worker& worker) {
  const std::uint64_t* offsets = batch.lists.offsets;
  const std::uint64_t first_arc = offsets[0];
  const std::size_t arcs = offsets[batch.nodes.size()] - first_arc;
  Node* live = at_least(worker.live, arcs + live_ahead);
  IndexWord* live_arcs = at_least(worker.live_arcs, arcs / 64 + 1);
  std::size_t count = 0;
  for (std::size_t arc = 0; arc <= arcs; arc += 64) {
    const Node* nodes = batch.lists.targets + first_arc + arc;
    std::uint64_t kept = ~std::uint64_t{0};
    if (job.every_arc && arcs - arc >= 64) {
      std::copy_n(nodes, 64, live + count);
    } else {
      kept = keep_modified(job.modified, nodes, std::min<std::size_t>(64, arcs - arc), live + count);
    }
    live_arcs[arc / 64] = {kept, count};
    count += count_ones(kept);
  }

  const IndexedSet senders = job.layout.senders;
  const std::size_t row_bytes = job.counter.row_bytes;
  std::fill_n(live + count, live_ahead, 0);
  const std::uint8_t** rows = at_least(worker.rows, count + rows_ahead);
  for (std::size_t i = 0; i < rows_ahead; ++i) rows[i] = job.last_row(live[i]);

  const IndexedSet live_set{live_arcs, count};
  Visit* visits = at_least(worker.visits, batch.nodes.size() + visits_ahead);
  std::size_t visit_count = 0;
  std::uint64_t begin = 0;
  for (std::size_t i = 0; i < batch.nodes.size(); ++i) {
    const std::uint64_t end = live_set.index(static_cast<Node>(offsets[i + 1] - first_arc));
    visits[visit_count].node = batch.nodes[i];
    visits[visit_count].end = static_cast<std::uint32_t>(end);
    visit_count += end > begin ? 1 : 0;
    begin = end;
  }

  // Senders and sinks come in no order, so tables take the place of a branch.
  const IndexedSet kinds[2] = {job.layout.sinks, senders};
  std::uint8_t* const bases[2][2] = {{job.sink_rows, job.sink_rows}, {job.generation[0], job.generation[1]}};
  const std::uint64_t next_side = job.round.number % 2;
  const std::uint64_t* const sides = job.side;
  for (std::size_t i = 0; i < visit_count; ++i) {
    const Node node = visits[i].node;
    const std::size_t kind = senders.contains(node) ? 1 : 0;
    const std::uint64_t offset = kinds[kind].index(node) * row_bytes;
    visits[i].own = bases[kind][has_bit(sides, node) ? 1 : 0] + offset;
    visits[i].destination = bases[kind][next_side] + offset;
  }
  std::fill_n(visits + visit_count, visits_ahead, Visit{0, 0, worker.merged.data(), worker.merged.data()});
  worker.visit_count = visit_count;
}

}  // namespace
}  // namespace hyperball::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hyperball::cpu {

LiveArcFilter* live_arc_filter(Simd simd) { return HYPERBALL_FOR_SIMD(simd, filter_batch); }

}  // namespace hyperball::cpu
#endif
