// Each node's distinct neighbours. It is one of them itself if it has a loop and loops are kept.
#pragma once

#include "host/graph/graph_data.hpp"
#include "hyperball/measures.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::structural {

template <class Column = std::vector<double>>
Column degrees(const GraphData& graph, const Lists& lists, bool keep_loops) {
  Column degree(lists.nodes());
  parallel_ranges(degree.size(), 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (auto node = static_cast<Node>(first); node < last; ++node)
      degree[node] = to_double(lists.degree(node));
  });
  for (const Loop& loop : graph.loops) degree[loop.node] += keep_loops ? 1 : 0;
  return degree;
}

inline std::vector<double> in_degree(const GraphData& graph, const CentralityOptions& options) {
  return degrees(graph, graph.in, options.spectral.keep_loops);
}

inline std::vector<double> out_degree(const GraphData& graph, const CentralityOptions& options) {
  return degrees(graph, graph.out, options.spectral.keep_loops);
}

inline std::vector<double> degree(const GraphData& graph, const CentralityOptions& options) {
  return (options.balls.direction == Direction::in ? in_degree : out_degree)(graph, options);
}

}  // namespace hyperball::structural
