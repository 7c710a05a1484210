// Finds the shortcuts that must replace a node: one for each pair of its neighbours, unless a witness is found.
//
// A witness is another path of at most three joins that is no longer. A longer one that is missed only costs a
// needless shortcut. The nodes of a round are taken as if in order: a witness may pass through a later one,
// whose own shortcuts will keep that way open, and not through an earlier one, which may have relied on this.
#pragma once

#include "host/paths/remainder.hpp"

namespace hyperball {

/// One thread's searches.
class alignas(128) WitnessSearch {
 public:
  explicit WitnessSearch(Node nodes) : distances_(nodes, cpu::unreached) {}

  /// Fills in the node's words, which are 0.
  void find_shortcuts(const Remainder& graph, std::span<const std::uint8_t> chosen, Node node,
                      ShortcutBits* shortcuts);

 private:
  std::vector<double> distances_;
  std::vector<Node> reached_;
};

}  // namespace hyperball
