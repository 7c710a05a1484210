// Which bit of which batch each sender gets in an exact job.
#pragma once

#include "host/base/scratch_file.hpp"
#include "host/engine/request.hpp"

namespace hyperball {

/// Senders in different weak components never meet in a ball, so each component numbers its own from 0.
struct SourceNumbers {
  Buffer<Node> numbers;     ///< By index among the senders.
  std::uint64_t count = 0;  ///< The batches must cover so many.
  std::uint64_t bytes = 0;  ///< The memory that the numbers take.
};

/// If no weak component has more than `most` nodes.
std::optional<SourceNumbers> number_in_small_components(const BallGraph& graph, IndexedSet senders, Node most,
                                                        const Storage& storage);

/// So that the sources of a batch arrive at about the same time, and rows change in few rounds. With node
/// weights a bit must stand for one sender, so components do not share numbers.
SourceNumbers number_for_batches(const BallGraph& graph, IndexedSet senders, bool weighted,
                                 const Storage& storage);

}  // namespace hyperball
