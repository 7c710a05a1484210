#include "host/engine/stagger.hpp"

#include <algorithm>

#include "host/engine/sender_order.hpp"
#include "host/graph/breadth_first.hpp"

namespace hyperball {
namespace {

constexpr Node longest_wait = 64;
/// In a small world, one level of a search holds this share of its nodes at least. In a mesh none does.
constexpr double least_level_share = 1.0 / 16;
/// Fewer sources change a row too seldom to repay the search for their distances.
constexpr std::size_t least_staggered = 8;

}  // namespace

std::vector<std::uint32_t> staggered_starts(const BallGraph& graph, IndexedSet senders,
                                            std::span<const Node> sources, std::size_t batch) {
  std::vector<std::uint32_t> waits(sources.size());
  if (sources.size() < least_staggered) return waits;
  std::vector<std::uint64_t> is_source(divide_up(graph.predecessors.nodes(), 64));
  for (const Node source : sources) is_source[source / 64] |= std::uint64_t{1} << (source % 64);

  // A source that does not reach the hub has no depth, and does not wait.
  std::vector<std::optional<Node>> depths(sources.size());
  std::array<std::size_t, longest_wait + 1> levels{};
  std::size_t left = sources.size();
  const auto note = [&](Node node, Node, Node depth) {
    ++levels[depth];
    if (!has_bit(is_source.data(), node)) return true;
    depths[static_cast<std::size_t>(std::ranges::lower_bound(sources, node) - sources.begin())] = depth;
    --left;
    return true;
  };
  BreadthFirst search(graph.predecessors.nodes());
  search.search(
      graph.predecessors, busiest_sender(graph, senders), note,
      [&](std::size_t, Node depth) { return left > 0 && depth < longest_wait; }, &graph.successors);
  if (to_double(std::ranges::max(levels)) < least_level_share * to_double(search.found().size())) return waits;

  for (std::size_t first = 0; first < sources.size(); first += batch) {
    const auto own = std::span(depths).subspan(first, std::min(batch, sources.size() - first));
    const Node deepest = std::ranges::max(own).value_or(0);
    for (std::size_t i = 0; i < own.size(); ++i)
      waits[first + i] = static_cast<std::uint32_t>(deepest - own[i].value_or(deepest));
  }
  return waits;
}

}  // namespace hyperball
