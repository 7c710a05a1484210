// Brandes's algorithm from one source, with path counts that cannot overflow.
#pragma once

#include <functional>

#include "kernels/common/buffer.hpp"
#include "kernels/common/lists.hpp"
#include "kernels/cpu/paths/dependency_sums.hpp"

namespace hyperball::cpu {

/// Slower than a batch in vector lanes, but it takes any graph and a tenth of the memory.
class WideBrandes {
 public:
  /// `graph` is a plain list of successors. Paths have at most `longest` arcs.
  WideBrandes(const Lists& graph, std::uint64_t longest);
  static double bytes(Node nodes);

  /// Adds to `totals` the dependency of `source` on every other node. Calls `progress` now and then.
  void add_dependencies(Node source, DependencySums& totals, const std::function<void()>& progress);

 private:
  /// The number `digits` * 2^(256 * `scale`).
  struct State {
    double digits;
    Node scale;
    Node level;  ///< From 1; 0 for a node that has not been reached.
  };

  Node count_paths(Node source, const std::function<void()>& progress);

  Csr graph_;
  std::uint64_t longest_;
  Buffer<State> states_;
  Buffer<Node> queue_;
};

}  // namespace hyperball::cpu
