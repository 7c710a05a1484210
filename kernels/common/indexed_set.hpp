// Which row belongs to which node.
//
// A sender has a row in each of two generations. Nobody reads the row of a sink, so it has one, updated in
// place, and an isolated node has none. A node's row number is its index among its kind, which costs two bits a
// node for each kind and stays in the cache where an array of row numbers would not.
#pragma once

#include <algorithm>
#include <cstdint>

#include "hyperball/node.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball {

HYPERBALL_SHARED bool has_bit(const std::uint64_t* bitmap, Node node) {
  return ((bitmap[node / 64] >> (node % 64)) & 1U) != 0;
}

/// 64 nodes of a set, and the number of members before them.
struct alignas(16) IndexWord {
  std::uint64_t members = 0;
  std::uint64_t before = 0;
};

/// A view of a set of nodes that knows each member's index.
struct IndexedSet {
  const IndexWord* words = nullptr;  ///< One for each 64 nodes, rounded up.
  std::uint64_t size = 0;

  [[nodiscard]] HYPERBALL_SHARED bool contains(Node node) const {
    return ((words[node / 64].members >> (node % 64)) & 1U) != 0;
  }
  /// The number of members before `node`.
  [[nodiscard]] HYPERBALL_SHARED std::uint64_t index(Node node) const {
    const IndexWord word = words[node / 64];
    return word.before + count_ones(word.members & ((std::uint64_t{1} << (node % 64)) - 1));
  }
  /// The member with this index, in a set among so many `nodes`.
  [[nodiscard]] Node member(std::uint64_t index, Node nodes) const {
    const IndexWord* word = std::partition_point(words, words + divide_up(nodes, 64),
                                                 [&](IndexWord one) { return one.before <= index; }) -
                            1;
    std::uint64_t left = word->members;
    for (std::uint64_t place = word->before; place < index; ++place) left &= left - 1;
    return static_cast<Node>((word - words) * 64 + std::countr_zero(left));
  }
  /// Calls `visit(node, index)` for the members from `first` up to `last`: multiples of 64, or the end of the
  /// nodes.
  template <class Visit>
  void for_each(std::uint64_t first, std::uint64_t last, Visit visit) const {
    for (; first < last; first += 64) {
      std::uint64_t place = words[first / 64].before;
      for (std::uint64_t left = words[first / 64].members; left != 0; left &= left - 1)
        visit(static_cast<Node>(first + static_cast<unsigned>(std::countr_zero(left))), place++);
    }
  }
};

struct RowLayout {
  IndexedSet senders;  ///< Nodes that are some node's predecessor.
  IndexedSet sinks;    ///< The other nodes that have a predecessor.
};

}  // namespace hyperball
