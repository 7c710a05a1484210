#include "host/paths/length_sums.hpp"

#include <cmath>

#include "kernels/common/parallel.hpp"

namespace hyperball {

LengthSums::LengthSums(const LengthGraph& length_graph, const BallRequest& ball_request, const Context& job)
    : graph(length_graph), request(ball_request), context(job), discounted_(request.sums.has(Sum::discounted)) {
  for (Node i = 0; !request.node_weights.empty() && i < graph.nodes(); ++i)
    weights_.push_back(static_cast<double>(request.node_weights[graph.order[i]]));
}

double LengthSums::term(Sum sum, double distance) const {
  if (sum == Sum::distance) return distance;
  if (sum == Sum::others) return 1;
  const double value = sum == Sum::harmonic ? 1 / distance : request.sums.discount(distance);
  return distance > 0 || std::isfinite(value) ? value : 0;
}

void LengthSums::search(std::span<const Node> nodes, std::span<const double> radii, const Take& take) const {
  std::vector<double> rims(radii.begin(), radii.end());
  std::sort(rims.begin(), rims.end());
  const double widest = rims.back();
  for (double& rim : rims) rim *= cpu::tie_factor;
  std::vector<cpu::Dijkstra> dijkstras = make_dijkstras(graph.nodes(), thread_count());
  each_search(nodes.size(), "searching", context, [&](std::size_t i, std::size_t thread) {
    const Node source = graph.place[nodes[i]];
    // The nodes between each rim and the one before, and then the sums for each radius.
    std::vector<NodeSums> sums(2 * rims.size());
    std::size_t ring = 0;
    dijkstras[thread].search(graph.predecessors(), source, widest, [&](Node node, double distance) {
      while (distance > rims[ring]) ++ring;
      while (ring > 0 && distance <= rims[ring - 1]) --ring;
      if (node != source) add(sums[ring], weight(node), distance);
      return true;
    });
    const std::span found = std::span(sums).last(radii.size());
    for (std::size_t r = 0; r < radii.size(); ++r) {
      for (ring = 0; ring < rims.size() && rims[ring] <= radii[r] * cpu::tie_factor; ++ring) {
        for (std::size_t k = 0; k < max_sums; ++k) found[r].value[k] += sums[ring].value[k];
        found[r].eccentricity = std::max(found[r].eccentricity, sums[ring].eccentricity);
      }
    }
    take(i, found);
  });
}

}  // namespace hyperball
