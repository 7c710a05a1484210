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

/// The senders that have a weight above 0.
std::uint64_t count_weighted(IndexedSet senders, std::span<const std::uint64_t> weights);
/// As `number_for_batches`, for only those. The others get a number that is in no batch.
SourceNumbers number_weighted(const BallGraph& graph, IndexedSet senders,
                              std::span<const std::uint64_t> weights, const Storage& storage);

/// Two batches gain too little to repay the order.
constexpr std::uint64_t most_unordered_sources = 2 * batch_sources;

}  // namespace hyperball
