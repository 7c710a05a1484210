// Cuts a list of nodes into batches whose predecessor lists lie one after the other and fit the cache.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>

#include "kernels/cpu/balls/round_job.hpp"

namespace hyperball::cpu {

class Batcher {
 public:
  /// Calls `process(batch)` for all nodes but those for which `skip(node, degree)` holds.
  /// A batch ends with the node that takes it past `batch_arcs`, or at `most_nodes`.
  template <class Skip, class Process>
  void run(const Lists& lists, std::span<const Node> nodes, std::size_t most_nodes, Skip skip,
           Process process) {
    Node* taken = at_least(scratch_.nodes, nodes.size());
    const std::uint64_t* plain = lists.csr().offsets;
    for (std::size_t i = 0; i < nodes.size();) {
      std::size_t count = 0;
      std::uint64_t arcs = 0;
      std::uint64_t irregular = 0;
      const std::size_t start = i;
      for (; i < nodes.size() && arcs < batch_arcs && count < most_nodes; ++i) {
        const Node node = nodes[i];
        const std::uint64_t degree = plain != nullptr ? plain[node + 1] - plain[node] : lists.degree(node);
        if (skip(node, degree)) continue;
        irregular |= node ^ (nodes[start] + count);
        taken[count++] = node;
        arcs += degree;
      }
      if (count == 0) continue;
      const std::span<const Node> batch(taken, count);
      if (plain == nullptr) {
        process(ListBatch{batch, decode(*lists.packed(), batch)});
      } else {
        process(ListBatch{
            batch, irregular != 0 ? gather(lists, batch, arcs) : Csr{plain + batch[0], lists.csr().targets}});
      }
    }
  }

 private:
  static constexpr std::uint64_t batch_arcs = 2048;

  Csr decode(const PackedLists& lists, std::span<const Node> nodes) {
    std::uint64_t* offsets = at_least(scratch_.offsets, nodes.size() + 1);
    lists.decode(nodes, offsets, scratch_.targets);
    return {offsets, scratch_.targets.data()};
  }

  Csr gather(const Lists& lists, std::span<const Node> nodes, std::uint64_t arcs) {
    // Most lists are short, and copying a fixed length spares them a loop.
    constexpr std::size_t short_list = 8;
    const Csr all = lists.csr();
    const std::uint64_t all_arcs = lists.arcs();
    std::uint64_t* offsets = at_least(scratch_.offsets, nodes.size() + 1);
    Node* const targets = at_least(scratch_.targets, arcs + short_list);
    Node* end = targets;
    offsets[0] = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const std::uint64_t first = all.offsets[nodes[i]];
      const std::uint64_t degree = all.offsets[nodes[i] + 1] - first;
      if (degree <= short_list && first + short_list <= all_arcs) {
        std::memcpy(end, all.targets + first, short_list * sizeof(Node));
        end += degree;
      } else {
        end = std::copy_n(all.targets + first, degree, end);
      }
      offsets[i + 1] = static_cast<std::uint64_t>(end - targets);
    }
    return {offsets, targets};
  }

  ListScratch scratch_;
};

}  // namespace hyperball::cpu
