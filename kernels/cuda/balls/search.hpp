// The wide levels of a breadth-first search against the arcs, with the very result of a plain queue.
//
// A queue gives each new node to the first node in it that has it as a predecessor. So each arc of a level
// bids for its sender with its owner's place, the least bid wins, and the new nodes are sorted by bid and
// number.
#pragma once

#include "kernels/balls/ball_backend.hpp"
#include "kernels/cuda/runtime/library.hpp"
#include "kernels/cuda/runtime/list_batch.hpp"

namespace hyperball::cuda {

/// Every pointer is to device memory.
struct SearchGraph {
  ListBatch predecessors;  ///< All lists, as indices among the senders.
  IndexedSet senders;
  const Node* sender_nodes;
};

class Search {
 public:
  /// Takes `search_bytes`.
  Search(const Stream& stream, const SearchGraph& graph);

  /// See `BallBackend::search`.
  void go_on(SearchQueue& queue);

 private:
  /// Returns the number of nodes that it adds.
  std::uint64_t add_level(std::uint64_t head, std::uint64_t size);

  const Stream& stream_;
  SearchGraph graph_;
  DeviceArray<std::uint32_t> bids_;  ///< By index: one more than the least place, or 0 if the host found it.
  DeviceArray<Node> nodes_;
  DeviceArray<Node> parents_;
  SortArrays level_;
  Library library_;
  std::uint64_t known_ = 0;  ///< The length of the queue on the device.
};

}  // namespace hyperball::cuda
