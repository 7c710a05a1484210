// Arrays for neighbour lists, and the way of the lists from the graph into them.
//
// The host's threads copy or decode one chunk into pinned memory while the chunk before crosses the bus. The
// graph is never pinned as a whole, so it may be a mapped file that is larger than the host's memory.
#pragma once

#include <span>
#include <vector>

#include "kernels/cuda/runtime/footprint.hpp"
#include "kernels/cuda/runtime/list_batch.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

template <Space space>
struct ListArrays {
  ListArrays() = default;
  ListArrays(ListSize capacity, bool weighted, bool named = false)
      : nodes(named ? capacity.lists : 0),
        offsets(capacity.lists + 1),
        entries(capacity.arcs),
        weights(weighted ? capacity.arcs : 0) {}

  [[nodiscard]] ListBatch batch(const Node* names, Node first, ListSize size) const {
    return {names, first, size.lists, size.arcs, offsets.data(), entries.data(), weights.data()};
  }

  Array<Node, space> nodes;
  Array<std::uint64_t, space> offsets;
  Array<Node, space> entries;
  Array<double, space> weights;
};

using DeviceLists = ListArrays<Space::device>;
using PinnedLists = ListArrays<Space::pinned>;

/// The first list's offset becomes `first_offset`. `scratch` grows as needed.
void fill_chunk(const MatrixRows& rows, const Chunk& chunk, std::uint64_t first_offset, const PinnedLists& into,
                std::vector<ListScratch>& scratch);

/// Queues the copy of `size` lists to the place `at`.
void send_chunk(const Stream& stream, const PinnedLists& from, ListSize size, const DeviceLists& to,
                ListSize at);

struct ListTarget {
  const Stream* stream;
  const DeviceLists* lists;
};

/// Brings the lists that `plan` keeps to each of several devices. A chunk is decoded once, and goes to all of
/// them at the same time. Returns when they have arrived.
void upload_lists(const MatrixRows& rows, const ListPlan& plan, std::span<const ListTarget> targets);

}  // namespace hyperball::cuda
