#include "kernels/cuda/runtime/footprint.hpp"

#include <algorithm>

namespace hyperball::cuda {
namespace {

ListSize room_for(std::uint64_t chunk_arcs) { return {chunk_arcs / 4 + 1, chunk_arcs}; }

std::vector<Chunk> cut_into_chunks(const MatrixRows& rows, ListSize room) {
  constexpr std::uint64_t part_work = 1U << 15U;
  std::vector<Chunk> chunks;
  for (Node node = rows.first; node < rows.last; ++node) {
    const std::uint64_t degree = rows.lists.degree(node);
    if (chunks.empty() || chunks.back().size.lists == room.lists ||
        chunks.back().size.arcs + degree > room.arcs) {
      chunks.emplace_back();
    }
    auto& [parts, size] = chunks.back();
    if (parts.empty() || parts.back().arcs + (node - parts.back().first) >= part_work) {
      parts.push_back({node, node, 0});
    }
    ++parts.back().last;
    parts.back().arcs += degree;
    ++size.lists;
    size.arcs += degree;
  }
  return chunks;
}

}  // namespace

std::uint64_t batch_bytes(ListSize size, bool weighted, std::uint64_t hub_bytes) {
  return (size.lists + 1) * (word_bytes + 2 * sizeof(Node)) +
         size.arcs * (sizeof(Node) + (weighted ? sizeof(double) : 0)) +
         hub_room(size.arcs) * (2 * word_bytes + hub_bytes) + piece_room(size.arcs) * 2 * word_bytes;
}

std::uint64_t streaming_bytes(std::uint64_t chunk_arcs, bool weighted, std::uint64_t hub_bytes) {
  return 2 * batch_bytes(room_for(chunk_arcs), weighted, hub_bytes);
}

std::uint64_t longest_list(const MatrixRows& rows) {
  std::uint64_t longest = 0;
  for (Node node = rows.first; node < rows.last; ++node) longest = std::max(longest, rows.lists.degree(node));
  return longest;
}

ListSize ListPlan::batch_room() const {
  if (all_kept()) return kept;
  return {std::max(kept.lists, chunk_room.lists), std::max(kept.arcs, chunk_room.arcs)};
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
  plan.chunk_room = room_for(chunk_arcs);
  plan.chunks = cut_into_chunks(rows, plan.chunk_room);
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
