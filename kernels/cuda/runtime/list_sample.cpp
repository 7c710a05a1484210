#include "kernels/cuda/runtime/list_sample.hpp"

#include <algorithm>

#include "kernels/common/random.hpp"

namespace hyperball::cuda {

ListSample::ListSample(const MatrixRows& rows, std::uint64_t bytes, Long long_lists,
                       std::span<const Node> wanted) {
  const Lists& all = rows.lists;
  const std::uint64_t first_arc = all.arcs_before(rows.first);
  const std::uint64_t arcs = all.arcs_before(rows.last) - first_arc;
  std::uint64_t capacity = sample_capacity(all.arcs(), bytes);
  const std::uint64_t longest = std::max<std::uint64_t>(capacity / 4, 1);
  const auto entries_of = [&](Node node) {
    const std::uint64_t degree = all.degree(node);
    return degree <= longest ? degree : long_lists == Long::thinned ? divide_up(longest, 4) : 0;
  };
  const auto take = [&](Node node) {
    const std::uint64_t entries = entries_of(node);
    if (entries == 0 || entries >= capacity || nodes.size() == most_sampled_lists ||
        std::ranges::count(nodes, node) > 0)
      return;
    nodes.push_back(node);
    capacity -= entries + 1;
  };
  std::ranges::for_each(wanted, take);
  for (std::uint64_t i = 0; arcs > 0 && i < std::uint64_t{4} * most_sampled_lists; ++i) {
    take(i % 2 == 0 ? all.owner_of_arc(first_arc + draw(arcs, i) % arcs)
                    : rows.first + static_cast<Node>(draw(arcs, i) % (rows.last - rows.first)));
  }
  bounds = {nodes.size()};
  weights.resize(nodes.size());
  ListScratch scratch;
  for (std::size_t i = 0; i < bounds[0]; ++i) {
    const Csr list = all.slice(nodes[i], nodes[i] + 1, scratch);
    const std::uint64_t entries = entries_of(nodes[i]);
    for (std::uint64_t entry = 0; entry < entries; ++entry) {
      const std::uint64_t arc = list.offsets[0] + entry * all.degree(nodes[i]) / entries;
      nodes.push_back(list.targets[arc]);
      weights.push_back(rows.weighted ? list.weights[arc] : 1);
    }
    bounds.push_back(nodes.size());
  }
}

}  // namespace hyperball::cuda
