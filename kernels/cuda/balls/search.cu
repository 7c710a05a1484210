#include "kernels/cuda/balls/search.hpp"

#include <bit>

#include "kernels/cuda/runtime/warp.cuh"

namespace hyperball::cuda {
namespace {

constexpr std::uint32_t no_bid = UINT32_MAX;

struct Level {
  SearchGraph graph;
  std::uint32_t* bids;
  Node* nodes;
  Node* parents;
  std::uint64_t head;  ///< The level lies between these places of the queue.
  std::uint64_t size;
  std::uint64_t* starts;  ///< For each of its nodes and for its end: the arcs before.
  std::uint64_t* found;   ///< The indices of the new nodes, and later their keys.
  std::uint64_t* count;   ///< Of those.
  unsigned bits;          ///< Of an index.
};

__global__ void __launch_bounds__(block_threads, resident_blocks)
    mark_found(const Node* nodes, std::uint64_t count, const IndexedSet senders, std::uint32_t* bids) {
  for (std::uint64_t at = thread_id(); at < count; at += grid_threads()) bids[senders.index(nodes[at])] = 0;
}

__global__ void __launch_bounds__(block_threads, resident_blocks) measure_level(const Level level) {
  for (std::uint64_t place = level.head + thread_id(); place <= level.size; place += grid_threads())
    level.starts[place - level.head] =
        place < level.size ? level.graph.predecessors.length(level.nodes[place]) : 0;
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    bid_for_senders(const Turn turn, const Level level) {
  const ListBatch& lists = level.graph.predecessors;
  const std::uint64_t width = level.size - level.head;
  for (std::uint64_t arc = thread_id(turn); arc < level.starts[width]; arc += grid_threads(turn)) {
    const std::uint64_t owner = list_of_arc(level.starts, width, arc);
    const Node sender =
        lists.entries[lists.offsets[level.nodes[level.head + owner]] + (arc - level.starts[owner])];
    const auto bid = static_cast<std::uint32_t>(level.head + owner + 1);
    if (bid < __ldcg(level.bids + sender) && atomicMin(level.bids + sender, bid) == no_bid)
      level.found[atomic_add(level.count, 1)] = sender;
  }
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    key_by_bid(const Level level, std::uint64_t count) {
  for (std::uint64_t at = thread_id(); at < count; at += grid_threads())
    level.found[at] |= (level.bids[level.found[at]] - 1 - level.head) << level.bits;
}

__global__ void __launch_bounds__(block_threads, resident_blocks)
    append_level(const Level level, std::uint64_t count) {
  for (std::uint64_t at = thread_id(); at < count; at += grid_threads()) {
    const std::uint64_t key = level.found[at];
    level.nodes[level.size + at] = level.graph.sender_nodes[key & ((std::uint64_t{1} << level.bits) - 1)];
    level.parents[level.size + at] = static_cast<Node>(level.head + (key >> level.bits));
  }
}

}  // namespace

Search::Search(const Stream& stream, const SearchGraph& graph)
    : stream_(stream),
      graph_(graph),
      bids_(graph.senders.size),
      nodes_(graph.senders.size),
      parents_(graph.senders.size),
      level_(graph.senders.size + 1, false),
      library_(stream, graph.senders.size + 1) {
  stream.set_bytes(bids_.data(), 0xff, bids_.size() * sizeof(std::uint32_t));
}

std::uint64_t Search::add_level(std::uint64_t head, std::uint64_t size) {
  const auto bits = static_cast<unsigned>(std::bit_width(graph_.senders.size));
  // The new nodes leave the last key free for their count.
  Level level{graph_,
              bids_.data(),
              nodes_.data(),
              parents_.data(),
              head,
              size,
              level_.spare_keys.data(),
              level_.keys.data(),
              level_.keys.data() + graph_.senders.size,
              bits};
  stream_.zero(level.count, 1);
  stream_.launch(measure_level, size - head + 1, 0, level);
  library_.exclusive_sum(level.starts, size - head + 1);
  const std::uint64_t arcs = graph_.predecessors.arcs;
  stream_.launch_in_turns(arcs * 2 * sector_bytes, bid_for_senders, arcs, 0, level);
  std::uint64_t count = 0;
  stream_.fetch(&count, level.count, 1);
  if (count > graph_.senders.size - size) throw WrongResult("the GPU's search found more nodes than there are");
  stream_.launch(key_by_bid, count, 0, level, count);
  library_.sort(level_, count, 0, bits + static_cast<unsigned>(std::bit_width(size - head)));
  level.found = level_.keys.data();
  stream_.launch(append_level, count, 0, level, count);
  return count;
}

void Search::go_on(SearchQueue& queue) {
  const std::uint64_t given = queue.size;
  stream_.upload(nodes_.data() + known_, queue.nodes + known_, given - known_);
  stream_.finish();
  stream_.launch(mark_found, given - known_, 0, nodes_.data() + known_, given - known_, graph_.senders,
                 bids_.data());
  while (queue.size - queue.head >= queue.least_level && queue.size < graph_.senders.size) {
    const std::uint64_t added = add_level(queue.head, queue.size);
    queue.head = queue.size;
    queue.size += added;
  }
  known_ = queue.size;
  stream_.fetch(queue.nodes + given, nodes_.data() + given, known_ - given);
  stream_.fetch(queue.parents + given, parents_.data() + given, known_ - given);
}

}  // namespace hyperball::cuda
