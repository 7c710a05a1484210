// Each node's distinct neighbours. It is one of them itself if it has a loop and loops are kept.
#pragma once

#include "host/graph/graph_data.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::structural {

template <class Vector = std::vector<double>>
Vector degrees(const GraphData& graph, const Lists& lists, bool keep_loops) {
  Vector degree(lists.nodes());
  parallel_ranges(degree.size(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (auto node = static_cast<Node>(first); node < last; ++node)
      degree[node] = to_double(lists.degree(node));
  });
  for (const Loop& loop : graph.loops) degree[loop.node] += keep_loops ? 1 : 0;
  return degree;
}

}  // namespace hyperball::structural
