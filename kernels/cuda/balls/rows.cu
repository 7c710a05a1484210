// The kernels that set rows up and carry them to and from the host.
#include "kernels/cuda/balls/rows.hpp"

#include <algorithm>

#include "kernels/cuda/balls/ball_memory.hpp"
#include "kernels/cuda/balls/unions.cuh"

namespace hyperball::cuda {
namespace {

/// Fills a row of zeros, and returns whether it holds anything.
template <class C>
__device__ __forceinline__ bool fill_first_row(const C& counter, const Pass& pass, std::uint64_t sender,
                                               std::uint64_t weight, std::uint8_t* row) {
  if constexpr (C::weighing == Weighing::replicas) {
    counter.add_replicas(pass, sender, weight, row);
    return weight > 0;
  } else {
    const Item item = counter.item(pass, sender);
    if (item_value(item) == 0) return false;
    C::add(item, row);
    if constexpr (Form<C>::planar) {
      uint4& vector = reinterpret_cast<uint4*>(row)[item_register(C::as_byte(item)) / sizeof(uint4)];
      vector = turned(vector);
    }
    return true;
  }
}

/// The same from slots.
template <class C>
__device__ __forceinline__ bool fill_with_slots(const C& counter, const Pass& pass, Counter::Slots slots,
                                                uint4* row) {
  for (std::uint64_t slot = slots.first; slot < slots.last; ++slot)
    C::add(counter.item(pass, slot), reinterpret_cast<std::uint8_t*>(row));
  if constexpr (Form<C>::planar) {
    for (unsigned i = 0; slots.first < slots.last && i < counter.row_bytes / sizeof(uint4); ++i)
      row[i] = turned(row[i]);
  }
  return slots.first < slots.last;
}

template <class C>
__global__ void __launch_bounds__(block_threads, resident_blocks)
    start_rows(const Turn turn, const RowsView rows, const Starter starter, const __grid_constant__ C counter,
               std::uint64_t nodes) {
  for (std::uint64_t at = thread_id(turn); at < nodes; at += grid_threads(turn)) {
    const auto node = static_cast<Node>(at);
    double size = 0;
    if (rows.layout.senders.contains(node)) {
      const std::uint64_t index = rows.layout.senders.index(node);
      const std::uint64_t sender = starter.sender_numbers != nullptr ? starter.sender_numbers[index] : index;
      const std::uint64_t weight = starter.node_weights != nullptr ? starter.node_weights[node] : 1;
      uint4* const row = rows.sender_row(0, index);
      const bool slotted = C::weighing == Weighing::slots && starter.weights_before != nullptr;
      const bool holds =
          slotted ? fill_with_slots(counter, starter.pass,
                                    counter.slots_of(counter.slot_shift(starter.pass),
                                                     starter.weights_before[node], weight),
                                    row)
                  : fill_first_row(counter, starter.pass, sender, weight, reinterpret_cast<std::uint8_t*>(row));
      if (holds) set_bit(rows.modified, index);
      if (holds || slotted) size = static_cast<double>(weight);
    }
    if (starter.sizes != nullptr) starter.sizes[node] = size;
  }
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    collect_rows(const RowsView rows, const Transfer transfer) {
  collect(rows, transfer);
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    place_rows(const RowsView rows, const Transfer transfer, bool modified) {
  for (auto at = static_cast<unsigned>(thread_id()); at < transfer.vectors; at += gridDim.x * block_threads) {
    const Node node = transfer.nodes[at / rows.vectors];
    const bool sender = rows.layout.senders.contains(node);
    const std::uint64_t index = rows.layout.senders.index(node);
    uint4* row = sender ? rows.sender_row(rows.generation, index) : rows.sink_row(node);
    row[at % rows.vectors] = rows.planar ? turned(transfer.rows[at]) : transfer.rows[at];
    if (at % rows.vectors != 0) continue;
    rows.settled[rows.holder(node)] = 0;
    if (!sender) continue;
    rows.newest[index] = static_cast<std::uint8_t>(rows.generation);
    if (modified) set_bit(rows.modified, index);
  }
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    index_senders(Node* entries, std::uint64_t arcs, const IndexedSet senders) {
  for (std::uint64_t arc = thread_id(); arc < arcs; arc += grid_threads()) {
    entries[arc] = static_cast<Node>(senders.index(entries[arc]));
  }
}

}  // namespace

Rows::Rows(const Stream& stream, Node nodes, RowLayout layout, const AnyCounter& counter)
    : stream_(stream),
      nodes_(nodes),
      layout_(layout),
      vectors_(counter.row_bytes / sizeof(uint4)),
      planar_(counter.visit([]<class C>(const C&) { return Form<C>::planar; })),
      words_(divide_up(layout.senders.size, 32)),
      rows_((2 * (layout.senders.size + 1) + layout.sinks.size) * vectors_),
      bitmaps_(2 * words_),
      newest_(layout.senders.size),
      settled_(layout.senders.size + layout.sinks.size),
      transfer_nodes_(transfer_capacity(nodes, counter.row_bytes)),
      transfer_rows_(transfer_nodes_.size() * vectors_) {
  for (const unsigned generation : {0, 1})
    stream.zero(view(0).sender_row(generation, view(0).zero_row()), vectors_);
}

RowsView Rows::view(std::uint64_t round) const {
  const auto generation = static_cast<unsigned>(round % 2);
  std::uint32_t* bitmaps = bitmaps_.data();
  return {rows_.data(),
          vectors_,
          vectors_ * unsigned{sizeof(uint4)},
          planar_,
          layout_,
          generation,
          newest_.data(),
          settled_.data(),
          bitmaps + (1 - generation) * words_,
          bitmaps + generation * words_};
}

void Rows::start(const Starter& starter, const AnyCounter& counter) {
  forget_changes();
  stream_.zero(newest_);
  stream_.zero(settled_);
  stream_.zero(rows_.data(), (layout_.senders.size + 1 + layout_.sinks.size) * vectors_);
  // Replicas touch a row up to twice for each register, and slots less.
  const std::uint64_t touches = starter.node_weights != nullptr ? 2 * counter.row_bytes : 2;
  counter.visit([&]<class C>(const C& typed) {
    stream_.launch_in_turns(nodes_ * touches * sector_bytes, start_rows<C>, nodes_, 0, view(0), starter, typed,
                            nodes_);
  });
}

void Rows::start_empty() {
  forget_changes();
  stream_.zero(newest_);
  stream_.zero(settled_);
  stream_.zero(rows_);
}

void Rows::forget_changes() { stream_.zero(bitmaps_); }

std::vector<Node> Rows::modified_senders(std::uint64_t round, IndexedSet senders) const {
  std::vector<std::uint32_t> bitmap(words_);
  stream_.download(bitmap.data(), view(round).modified, words_);
  stream_.finish();
  std::vector<Node> nodes;
  for (std::uint64_t first = 0; first < nodes_; first += 64) {
    // The senders among 64 nodes have their bits in three words at most.
    const std::uint64_t word = senders.words[first / 64].before / 32;
    const auto some = std::span(bitmap).subspan(word, smaller<std::uint64_t>(3, words_ - word));
    if (std::ranges::all_of(some, [](std::uint32_t bits) { return bits == 0; })) continue;
    senders.for_each(first, first + 64, [&](Node node, std::uint64_t index) {
      if (((bitmap[index / 32] >> (index % 32)) & 1U) != 0) nodes.push_back(node);
    });
  }
  return nodes;
}

template <class Step>
void Rows::in_transfers(std::span<const Node> nodes, Step step) {
  const std::uint32_t row_bytes = vectors_ * sizeof(uint4);
  const std::size_t capacity = transfer_nodes_.size();
  for (std::size_t first = 0; first < nodes.size(); first += capacity) {
    const std::size_t count = smaller(nodes.size() - first, capacity);
    stream_.upload(transfer_nodes_.data(), &nodes[first], count);
    step(Transfer{transfer_nodes_.data(), transfer_rows_.data(), static_cast<unsigned>(count * vectors_)},
         first * row_bytes, count * row_bytes);
  }
  stream_.finish();
}

void Rows::read(std::uint64_t round, std::span<const Node> nodes, std::span<std::uint8_t> rows) {
  in_transfers(nodes, [&](const Transfer& transfer, std::size_t offset, std::size_t bytes) {
    stream_.launch(collect_rows, transfer.vectors, 0, view(round), transfer);
    stream_.download(&rows[offset], reinterpret_cast<std::uint8_t*>(transfer.rows), bytes);
  });
}

void Rows::write(std::uint64_t round, std::span<const Node> nodes, std::span<const std::uint8_t> rows,
                 bool modified) {
  in_transfers(nodes, [&](const Transfer& transfer, std::size_t offset, std::size_t bytes) {
    stream_.upload(reinterpret_cast<std::uint8_t*>(transfer.rows), &rows[offset], bytes);
    stream_.launch(place_rows, transfer.vectors, 0, view(round), transfer, modified);
  });
}

void index_entries(const Stream& stream, const ListBatch& batch, IndexedSet senders) {
  stream.launch(index_senders, batch.arcs, 0, batch.entries, batch.arcs, senders);
}

}  // namespace hyperball::cuda
