#include "kernels/cuda/runtime/list_sample.hpp"

#include <algorithm>

#include "kernels/common/random.hpp"

namespace hyperball::cuda {

ListSample::ListSample(const MatrixRows& rows, std::uint64_t bytes) {
  const Lists& all = rows.lists;
  const std::uint64_t first_arc = all.arcs_before(rows.first);
  const std::uint64_t arcs = all.arcs_before(rows.last) - first_arc;
  const std::uint64_t most = sample_room(all.arcs(), bytes);
  std::uint64_t room = std::min(most, std::clamp<std::uint64_t>(all.arcs() >> 13U, 128, 2048));
  std::pair<std::uint64_t, Node> shortest{most, 0};
  for (std::uint64_t i = 0; arcs > 0 && i < 4 * most_sampled_lists && nodes.size() < most_sampled_lists; ++i) {
    const Node node = i % 2 == 0 ? all.owner_of_arc(first_arc + draw(arcs, i) % arcs)
                                 : rows.first + static_cast<Node>(draw(arcs, i) % (rows.last - rows.first));
    const std::uint64_t degree = all.degree(node);
    if (degree > 0) shortest = std::min(shortest, {degree, node});
    // A long list leaves a quarter of the room to others.
    if (degree == 0 || degree >= room - room / 4 || std::ranges::count(nodes, node) > 0) continue;
    nodes.push_back(node);
    room -= degree + 1;
  }
  if (nodes.empty() && shortest.first < most) nodes.push_back(shortest.second);
  bounds = {nodes.size()};
  weights.resize(nodes.size());
  ListScratch scratch;
  for (std::size_t i = 0; i < bounds[0]; ++i) {
    const Csr list = all.slice(nodes[i], nodes[i] + 1, scratch);
    for (std::uint64_t arc = list.offsets[0]; arc < list.offsets[1]; ++arc) {
      nodes.push_back(list.targets[arc]);
      weights.push_back(rows.weighted ? list.weights[arc] : 1);
    }
    bounds.push_back(nodes.size());
  }
}

}  // namespace hyperball::cuda
