// Neighbour lists in device memory, as kernels see them.
#pragma once

#include <cstdint>

#include "hyperball/node.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::cuda {

/// List i is `entries[offsets[i]]` up to `entries[offsets[i + 1]]`, and `offsets[0]` is 0.
struct ListBatch {
  const Node* nodes = nullptr;  ///< The owner of each list; if null, the nodes from `first` on.
  Node first = 0;
  std::uint64_t lists = 0;
  std::uint64_t arcs = 0;
  const std::uint64_t* offsets = nullptr;
  Node* entries = nullptr;
  const double* weights = nullptr;  ///< Indexed like `entries`, or null.

  [[nodiscard]] HYPERBALL_SHARED Node node(Node list) const {
    return nodes != nullptr ? nodes[list] : first + list;
  }
  [[nodiscard]] HYPERBALL_SHARED std::uint64_t length(std::uint64_t list) const {
    return offsets[list + 1] - offsets[list];
  }
};

/// The list that holds an arc, by bisection. A thread for each arc thus shares the work evenly, whatever the
/// degrees are.
HYPERBALL_SHARED std::uint64_t list_of_arc(const std::uint64_t* offsets, std::uint64_t lists,
                                           std::uint64_t arc) {
  std::uint64_t low = 0;
  for (std::uint64_t high = lists; high - low > 1;) {
    const std::uint64_t middle = (low + high) / 2;
    (offsets[middle] <= arc ? low : high) = middle;
  }
  return low;
}

}  // namespace hyperball::cuda
