// Finds twins: nodes with the same predecessors (open twins), or the same once each is added to its own list
// (closed twins).
#pragma once

#include <limits>

#include "host/base/scratch_file.hpp"
#include "host/engine/request.hpp"

namespace hyperball {

/// Whether merging twins would save more time in the rounds than it takes. It looks at a fixed sample of nodes.
bool merging_pays(const BallGraph& graph);

/// A node that has twins of both kinds is put with the closed ones.
struct TwinClasses {
  /// In place of `first` for a node without predecessors.
  static constexpr Node unreached = std::numeric_limits<Node>::max();

  Buffer<Node> first;           ///< For each node, the first of its class. That may be the node itself.
  Buffer<std::uint8_t> closed;  ///< For each node, whether it has closed twins.
};

TwinClasses find_twins(const Lists& predecessors, IndexedSet senders, const Storage& storage);

}  // namespace hyperball
