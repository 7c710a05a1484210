#include "kernels/cuda/runtime/list_stream.hpp"

namespace hyperball::cuda {

ListStream::ListStream(MatrixRows rows, ListPlan plan, const Stream& work, Step on_arrival)
    : rows_(std::move(rows)),
      plan_(std::move(plan)),
      work_(work),
      copies_(work.gpu()),
      on_arrival_(std::move(on_arrival)),
      kept_(plan_.kept, rows_.weighted) {
  while (!plan_.all_kept() && slots_.size() < 2) slots_.emplace_back(plan_.chunk_capacity, rows_.weighted);
}

void ListStream::for_each(const Step& step) {
  if (plan_.kept.arcs > 0) step(kept());
  for (const Chunk& chunk : std::span(plan_.chunks).subspan(plan_.kept_chunks)) {
    if (chunk.size.arcs == 0) continue;
    const Range range("stream a chunk");
    Slot& slot = free_slot();
    fill_chunk(rows_, chunk, 0, slot.host, scratch_);
    pass_through(slot, chunk.size, nullptr, chunk.parts.front().first, step);
  }
}

void ListStream::send(std::span<const Arc> arcs, const Step& step) {
  Slot& slot = free_slot();
  ListSize size;
  slot.host.offsets.data()[0] = 0;
  for (const auto& [node, entry] : arcs) {
    if (size.lists == 0 || slot.host.nodes.data()[size.lists - 1] != node)
      slot.host.nodes.data()[size.lists++] = node;
    slot.host.entries.data()[size.arcs++] = entry;
    slot.host.offsets.data()[size.lists] = size.arcs;
  }
  pass_through(slot, size, slot.device.nodes.data(), 0, step);
}

ListStream::Slot& ListStream::free_slot() {
  Slot& slot = slots_[turn_++ % slots_.size()];
  slot.copied.wait_on_host();
  slot.used.wait_on(copies_);
  return slot;
}

void ListStream::pass_through(Slot& slot, ListSize size, const Node* nodes, Node first, const Step& step) {
  if (nodes != nullptr) copies_.upload(slot.device.nodes.data(), slot.host.nodes.data(), size.lists);
  send_chunk(copies_, slot.host, size, slot.device, {});
  slot.copied.record(copies_);
  slot.copied.wait_on(work_);
  const ListBatch batch = slot.device.batch(nodes, first, size);
  if (on_arrival_) on_arrival_(batch);
  step(batch);
  slot.used.record(work_);
}

}  // namespace hyperball::cuda
