// A graph's components: how many there are, and the nodes of the largest.
#pragma once

#include <optional>
#include <vector>

#include "hyperball/structure.hpp"
#include "kernels/common/buffer.hpp"

namespace hyperball {

struct Census {
  Buffer<Node> membership;  ///< Each node's component, named by one of its members.
  std::uint64_t components = 0;
  std::uint64_t largest_size = 0;
  Node largest = 0;  ///< Of those that tie, the one with the first node.
  std::uint64_t ties = 0;
};

/// Of the weak or the strong components.
Census take_census(const GraphData& graph, Component kind, const Context& context);

/// In order; absent if that is the whole graph. Throws if a copy of the component would not fit in memory.
std::optional<std::vector<Node>> component_members(const Graph& graph, Component component,
                                                   const Context& context);

}  // namespace hyperball
