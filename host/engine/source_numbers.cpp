#include "host/engine/source_numbers.hpp"

#include <numeric>

#include "host/engine/random_nodes.hpp"
#include "host/engine/sender_order.hpp"
#include "host/graph/breadth_first.hpp"
#include "host/graph/weak_components.hpp"

namespace hyperball {
namespace {

SourceNumbers in_graph_order(IndexedSet senders, const Storage& storage) {
  SourceNumbers sources{storage.zeros<Node>(senders.size), senders.size,
                        storage.on_disk ? 0 : senders.size * sizeof(Node)};
  std::iota(sources.numbers.begin(), sources.numbers.end(), 0);
  return sources;
}

/// Keeps the order of the numbers within each component, and lets each component start from 0.
void restart_in_components(IndexedSet senders, const Buffer<Node>& components, SourceNumbers& sources) {
  Buffer<Node> by_number(senders.size);
  senders.for_each(0, components.size(),
                   [&](Node node, std::uint64_t index) { by_number[sources.numbers[index]] = node; });
  Buffer<Node> taken(components.size());
  sources.count = 0;
  for (const Node node : by_number) {
    sources.numbers[senders.index(node)] = taken[components[node]]++;
    sources.count = std::max<std::uint64_t>(sources.count, taken[components[node]]);
  }
}

/// A row changes once for each batch and distance at which a source arrives. This counts those changes for a
/// few nodes, with the given `numbers` and with the graph's own order.
bool graph_order_is_better(const BallGraph& graph, IndexedSet senders, std::span<const Node> numbers) {
  const std::uint64_t batches = divide_up(senders.size, batch_sources);
  std::uint64_t changes[2] = {};
  BreadthFirst ball(graph.predecessors.nodes());
  for (const Node centre :
       random_reached_nodes(graph.predecessors, std::min<std::uint64_t>(batches / 4, 16), 0)) {
    std::vector<Node> last_distance(2 * batches);
    const auto arrive = [&](Node node, Node, Node distance) {
      for (std::size_t own = 0; own < 2 && distance > 0; ++own) {
        const std::uint64_t batch =
            (own != 0 ? senders.index(node) : numbers[senders.index(node)]) / batch_sources;
        changes[own] += std::exchange(last_distance[2 * batch + own], distance) != distance ? 1 : 0;
      }
      return true;
    };
    ball.search(graph.predecessors, centre, arrive, to_the_end, &graph.successors);
    ball.forget();
  }
  return changes[1] < changes[0];
}

}  // namespace

std::optional<SourceNumbers> number_in_small_components(const BallGraph& graph, IndexedSet senders, Node most,
                                                        Node unordered, const Storage& storage) {
  const Buffer<Node> components = weak_components(graph.predecessors, storage.context, most);
  if (components.empty()) return std::nullopt;
  SourceNumbers sources = in_graph_order(senders, storage);
  restart_in_components(senders, components, sources);
  if (sources.count <= unordered) return sources;
  order_senders(graph, senders, sources.numbers, storage.context);
  restart_in_components(senders, components, sources);
  return sources;
}

SourceNumbers number_for_batches(const BallGraph& graph, IndexedSet senders, bool weighted,
                                 const Storage& storage) {
  SourceNumbers sources = in_graph_order(senders, storage);
  order_senders(graph, senders, sources.numbers, storage.context);
  if (graph_order_is_better(graph, senders, sources.numbers))
    std::iota(sources.numbers.begin(), sources.numbers.end(), 0);
  if (!weighted) restart_in_components(senders, weak_components(graph.predecessors, storage.context), sources);
  return sources;
}

std::uint64_t count_weighted(IndexedSet senders, std::span<const std::uint64_t> weights) {
  std::uint64_t count = 0;
  senders.for_each(0, weights.size(), [&](Node node, std::uint64_t) { count += weights[node] > 0 ? 1 : 0; });
  return count;
}

SourceNumbers number_weighted(const BallGraph& graph, IndexedSet senders,
                              std::span<const std::uint64_t> weights, const Storage& storage) {
  SourceNumbers sources = count_weighted(senders, weights) > most_unordered_sources
                              ? number_for_batches(graph, senders, true, storage)
                              : in_graph_order(senders, storage);
  std::vector<std::pair<Node, Node>> kept;
  senders.for_each(0, weights.size(), [&](Node node, std::uint64_t index) {
    const Node number = std::exchange(sources.numbers[index], std::numeric_limits<Node>::max());
    if (weights[node] > 0) kept.emplace_back(number, static_cast<Node>(index));
  });
  std::ranges::sort(kept);
  for (sources.count = 0; sources.count < kept.size(); ++sources.count)
    sources.numbers[kept[sources.count].second] = static_cast<Node>(sources.count);
  return sources;
}

}  // namespace hyperball
