// Arcs on the device as keys: the owner of a list above the entry, in one word. These are the steps from there
// to CSR.
#pragma once

#include <cstdint>

#include "kernels/cuda/runtime/library.hpp"

namespace hyperball::cuda {

/// An arc's term in a checksum. With one narrow product, the host works it out in vectors while it waits for
/// memory.
HYPERBALL_SHARED std::uint64_t arc_hash(std::uint64_t key, std::uint64_t weight_bits) {
  const auto low = static_cast<std::uint32_t>(key ^ 0x9e3779b9U);
  const auto high = static_cast<std::uint32_t>((key >> 16U) ^ 0xbf58476dU);
  return std::uint64_t{low} * high ^ key ^ weight_bits;
}

/// What merging leaves for the host.
struct Merged {
  std::uint64_t distinct;
  std::uint64_t lost_hashes;  ///< Those of all keys before, less those after.
  std::uint64_t refusals;     ///< Keys with too many weighted copies, or with weights that overflow.
};

/// Sums over finished lists, by a kernel that shares nothing with those that made them.
struct ListSums {
  std::uint64_t hashes;       ///< Of the arcs of the nodes' lists, as they first pointed.
  std::uint64_t loop_hashes;  ///< Of the lists beyond those.
  std::uint64_t words;        ///< All offsets, entries and weights, as integers.
  std::uint64_t disorders;    ///< Offsets that fall, and entries that do not rise.
};

class ArcKeys {
 public:
  /// For `count` keys, in the lists of `nodes` and two more. The caller fills `arrays`.
  ArcKeys(const Stream& stream, Node nodes, std::uint64_t count, bool weighted);

  /// Stably. Keys whose entries ascend already need only be sorted by owner.
  void sort(bool entries_ascend);
  /// Keeps one of each run of equal keys, with the sum of their weights in order, or with the `least`.
  Merged merge_repeats(bool least, std::uint64_t most_copies);
  /// Makes the `offsets` and `entries` of sorted keys, and turns the keys around for a transposition. With
  /// `turned`, they have been turned once before.
  ListSums make_lists(bool turned);

  [[nodiscard]] std::uint64_t lists() const { return offsets.size() - 1; }
  /// Until the next sort.
  [[nodiscard]] Node* entries() const { return reinterpret_cast<Node*>(arrays.spare_keys.data()); }

  const unsigned entry_bits;
  std::uint64_t size;  ///< The keys in use. The caller may lower it.
  SortArrays arrays;
  DeviceArray<std::uint64_t> offsets;

 private:
  const Stream& stream_;
  Library library_;
};

}  // namespace hyperball::cuda
