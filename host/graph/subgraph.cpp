#include "host/graph/subgraph.hpp"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "host/graph/graph_data.hpp"
#include "host/graph/transpose.hpp"
#include "kernels/common/csr_arrays.hpp"

namespace hyperball {

Graph subgraph(const Graph& graph, std::span<const Node> sorted_nodes) {
  const GraphData& whole = graph.data();
  const auto nodes = static_cast<Node>(sorted_nodes.size());
  constexpr Node left_out = std::numeric_limits<Node>::max();
  std::vector<Node> renumbered(graph.nodes(), left_out);
  for (Node node = 0; node < nodes; ++node) renumbered[sorted_nodes[node]] = node;
  const auto each_kept_arc = [&](auto visit) {
    whole.out.for_arcs([&](Node source, Node target, double weight) {
      if (renumbered[source] != left_out && renumbered[target] != left_out)
        visit(renumbered[source], renumbered[target], weight);
    });
  };

  // Entry v + 1 is first v's degree, then the cursor of its list, and so in the end the list's end.
  Buffer<std::uint64_t> offsets(std::size_t{nodes} + 1);
  each_kept_arc([&](Node source, Node, double) { ++offsets[source + 1]; });
  std::uint64_t arcs = 0;
  for (std::uint64_t& entry : offsets) arcs += std::exchange(entry, arcs);
  CsrArrays csr(0, arcs, graph.weighted());
  each_kept_arc([&](Node source, Node target, double weight) {
    const std::uint64_t place = offsets[source + 1]++;
    csr.targets[place] = target;
    if (csr.weighted()) csr.weights[place] = weight;
  });
  csr.offsets = std::move(offsets);

  GraphData part;
  part.directed = whole.directed;
  part.lengths = whole.lengths;
  part.out = std::move(csr).into_lists();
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
