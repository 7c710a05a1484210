#include "kernels/cuda/runtime/footprint.hpp"

#include <algorithm>

#include "kernels/common/parallel.hpp"

namespace hyperball::cuda {
namespace {

ListSize capacity_for(std::uint64_t chunk_arcs) { return {chunk_arcs / 4 + 1, chunk_arcs}; }

/// The end of the longest run of lists from `first`, and before `last`, that fits `capacity`. It is found by
/// bisection, so that the plan takes no step for each node.
Node end_within(const Lists& lists, Node first, Node last, ListSize capacity) {
  const auto end = static_cast<Node>(std::min<std::uint64_t>(last, first + capacity.lists));
  const std::uint64_t limit = lists.arcs_before(first) + capacity.arcs;
  return lists.arcs_before(end) <= limit ? end : lists.owner_of_arc(limit);
}

std::vector<Chunk> cut_into_chunks(const MatrixRows& rows, ListSize capacity) {
  constexpr ListSize part_capacity{1U << 15U, 1U << 15U};
  const Lists& lists = rows.lists;
  std::vector<Chunk> chunks;
  for (Node node = rows.first; node < rows.last;) {
    auto& [parts, size] = chunks.emplace_back();
    for (const Node end = end_within(lists, node, rows.last, capacity); node < end; node = parts.back().last) {
      const Node last = std::max<Node>(node + 1, end_within(lists, node, end, part_capacity));
      parts.push_back({node, last, lists.arcs_before(last) - lists.arcs_before(node)});
      size = {size.lists + (last - node), size.arcs + parts.back().arcs};
    }
  }
  return chunks;
}

}  // namespace

std::uint64_t batch_bytes(ListSize size, bool weighted, std::uint64_t hub_bytes) {
  return (size.lists + 1) * (word_bytes + 2 * sizeof(Node)) +
         size.arcs * (sizeof(Node) + (weighted ? sizeof(double) : 0)) +
         hub_capacity(size.arcs) * (2 * word_bytes + hub_bytes) + piece_capacity(size.arcs) * 2 * word_bytes;
}

std::uint64_t streaming_bytes(std::uint64_t chunk_arcs, bool weighted, std::uint64_t hub_bytes) {
  return 2 * batch_bytes(capacity_for(chunk_arcs), weighted, hub_bytes);
}

std::uint64_t longest_list(const MatrixRows& rows) {
  std::vector<std::uint64_t> longest(thread_count());
  parallel_ranges(
      rows.last - rows.first, 1U << 16U, [&](std::size_t begin, std::size_t end, std::size_t thread) {
        std::uint64_t most = longest[thread];
        for (std::uint64_t first = rows.first + begin; first < rows.first + end; first += 64) {
          const auto last = static_cast<Node>(std::min<std::uint64_t>(first + 64, rows.first + end));
          // In a graph with hubs, most groups of nodes have fewer arcs than one of those.
          if (rows.lists.arcs_before(last) - rows.lists.arcs_before(static_cast<Node>(first)) <= most) continue;
          for (auto node = static_cast<Node>(first); node < last; ++node)
            most = std::max(most, rows.lists.degree(node));
        }
        longest[thread] = most;
      });
  return std::ranges::max(longest);
}

ListSize ListPlan::batch_capacity() const {
  if (all_kept()) return kept;
  return {std::max(kept.lists, chunk_capacity.lists), std::max(kept.arcs, chunk_capacity.arcs)};
}

ListPlan plan_lists(const MatrixRows& rows, std::uint64_t hub_bytes, std::uint64_t bytes,
                    const Limits& limits) {
  const ListSize all{rows.last - rows.first,
                     rows.lists.arcs_before(rows.last) - rows.lists.arcs_before(rows.first)};
  const bool fits = batch_bytes(all, rows.weighted, hub_bytes) <= bytes && all.arcs <= limits.kept_arcs;
  // Streamed chunks take a quarter of the memory at most, unless one list alone needs more.
  std::uint64_t chunk_arcs = std::min(limits.chunk_arcs, all.arcs + 4 * all.lists);
  while (!fits && chunk_arcs > 0 && streaming_bytes(chunk_arcs, rows.weighted, hub_bytes) > bytes / 4)
    chunk_arcs /= 2;

  ListPlan plan;
  plan.longest = longest_list(rows);
  chunk_arcs = std::max(chunk_arcs, plan.longest);
  plan.chunk_capacity = capacity_for(chunk_arcs);
  plan.chunks = cut_into_chunks(rows, plan.chunk_capacity);
  const std::uint64_t streaming = fits ? 0 : streaming_bytes(chunk_arcs, rows.weighted, hub_bytes);
  for (const Chunk& chunk : plan.chunks) {
    const ListSize more{plan.kept.lists + chunk.size.lists, plan.kept.arcs + chunk.size.arcs};
    if (streaming + batch_bytes(more, rows.weighted, hub_bytes) > bytes || more.arcs > limits.kept_arcs) break;
    plan.kept = more;
    ++plan.kept_chunks;
  }
  return plan;
}

}  // namespace hyperball::cuda
