#include "host/graph/subgraph.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "host/graph/graph_data.hpp"
#include "host/graph/transpose.hpp"
#include "kernels/common/csr_arrays.hpp"

namespace hyperball {

Lists lists_among(const Lists& lists, std::span<const Node> renumbered, Node nodes, bool with_weights) {
  const auto each_kept_list = [&](auto visit) {
    lists.for_blocks(1U << 16U, [&](Node first, Node last, const Csr& part) {
      for (Node i = 0; i < last - first; ++i) {
        if (renumbered[first + i] != left_out)
          visit(renumbered[first + i], part, part.offsets[i], part.offsets[i + 1]);
      }
    });
  };
  Buffer<std::uint64_t> offsets(std::size_t{nodes} + 1);
  each_kept_list([&](Node node, const Csr& part, std::uint64_t first, std::uint64_t last) {
    offsets[node + 1] =
        static_cast<std::uint64_t>(std::count_if(part.targets + first, part.targets + last,
                                                 [&](Node target) { return renumbered[target] != left_out; }));
  });
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
  CsrArrays csr(0, offsets[nodes], with_weights);
  each_kept_list([&](Node node, const Csr& part, std::uint64_t arc, std::uint64_t) {
    // An arc that is left out is overwritten by the next.
    for (std::uint64_t place = offsets[node], end = offsets[node + 1]; place < end; ++arc) {
      const Node target = csr.targets[place] = renumbered[part.targets[arc]];
      if (with_weights) csr.weights[place] = part.weights[arc];
      place += target != left_out ? 1 : 0;
    }
  });
  csr.offsets = std::move(offsets);
  return std::move(csr).into_lists();
}

Graph subgraph(const Graph& graph, std::span<const Node> sorted_nodes) {
  const GraphData& whole = graph.data();
  const auto nodes = static_cast<Node>(sorted_nodes.size());
  std::vector<Node> renumbered(graph.nodes(), left_out);
  for (Node node = 0; node < nodes; ++node) renumbered[sorted_nodes[node]] = node;

  GraphData part;
  part.directed = whole.directed;
  part.lengths = whole.lengths;
  part.out = lists_among(whole.out, renumbered, nodes, graph.weighted());
  part.in = part.directed ? transpose(part.out) : part.out;
  part.labels = whole.labels.subset(sorted_nodes);
  for (const Loop& loop : whole.loops) {
    if (renumbered[loop.node] != left_out) part.loops.push_back({renumbered[loop.node], loop.weight});
  }
  part.self_loops = part.loops.size();
  part.repeated_arcs = whole.repeated_arcs;
  part.zones = static_cast<Node>(std::ranges::lower_bound(sorted_nodes, whole.zones) - sorted_nodes.begin());
  part.provenance = whole.provenance;
  part.gpu_has_failed = whole.gpu_has_failed;
  return Graph(std::make_shared<const GraphData>(std::move(part)));
}

}  // namespace hyperball
