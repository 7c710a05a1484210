// Numbers for the senders that start from 0 in each weak component.
//
// Senders in different components never meet in a ball, so they can share an item. An exact job then needs
// batches only for its largest component, and an estimate spends its whole row on each.
#pragma once

#include "host/base/scratch_file.hpp"
#include "host/engine/request.hpp"

namespace hyperball {

struct SourceNumbers {
  Buffer<Node> numbers;     ///< By index among the senders.
  std::uint64_t count = 0;  ///< All numbers are lower.
  std::uint64_t bytes = 0;  ///< The memory that they take.
};

/// If no weak component has more than `most` nodes. If one has more than `unordered` senders, the numbers
/// follow `order_senders`.
std::optional<SourceNumbers> number_in_small_components(const BallGraph& graph, IndexedSet senders, Node most,
                                                        Node unordered, const Storage& storage);

/// For the exact counter: so that the sources of a batch arrive together, and rows change in few rounds. With
/// node weights a bit must stand for one sender, so components do not share numbers.
SourceNumbers number_for_batches(const BallGraph& graph, IndexedSet senders, bool weighted,
                                 const Storage& storage);

}  // namespace hyperball
