// Arcs as they are sorted: the low bits of the source above the target, in one word.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

#include "host/graph/radix_sort.hpp"
#include "hyperball/error.hpp"

namespace hyperball {

struct PlainKey {
  static constexpr bool weighted = false;
  static constexpr double weight = 1;
  std::uint64_t key;
};

struct WeightedKey {
  static constexpr bool weighted = true;
  std::uint64_t key;
  double weight;
};

/// Sorts `arcs` by their `bits` bits and calls `take(arc, copies)` on each distinct one. The weights of its
/// copies are added in the order in which they came, or with `lengths` the least is kept. `spare` is as long as
/// `arcs`.
template <class Key, class Take>
void sort_and_merge(std::span<Key> arcs, Key* spare, unsigned bits, bool lengths, Take take) {
  arcs = radix_sort(arcs, spare, bits, [](const Key& arc) { return arc.key; });
  for (std::size_t i = 0; i < arcs.size();) {
    const std::size_t first = i;
    Key arc = arcs[i];
    for (++i; i < arcs.size() && arcs[i].key == arc.key; ++i) {
      if constexpr (Key::weighted) {
        arc.weight = lengths ? std::min(arc.weight, arcs[i].weight) : arc.weight + arcs[i].weight;
        if (std::isinf(arc.weight))
          throw Error("the weights of a repeated arc add up to more than 1.8e308; scale them down");
      }
    }
    take(arc, i - first);
  }
}

}  // namespace hyperball
