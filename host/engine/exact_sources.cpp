#include "host/engine/exact_sources.hpp"

#include <numeric>

#include "host/engine/sender_order.hpp"
#include "host/graph/weak_components.hpp"

namespace hyperball {
namespace {

SourceNumbers unnumbered(IndexedSet senders, const Storage& storage) {
  return {storage.zeros<Node>(senders.size), senders.size, storage.on_disk ? 0 : senders.size * sizeof(Node)};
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

}  // namespace

std::optional<SourceNumbers> number_in_small_components(const BallGraph& graph, IndexedSet senders, Node most,
                                                        const Storage& storage) {
  const Buffer<Node> components = weak_components(graph.predecessors, storage.context, most);
  if (components.empty()) return std::nullopt;
  SourceNumbers sources = unnumbered(senders, storage);
  std::iota(sources.numbers.begin(), sources.numbers.end(), 0);
  restart_in_components(senders, components, sources);
  return sources;
}

SourceNumbers number_for_batches(const BallGraph& graph, IndexedSet senders, bool weighted,
                                 const Storage& storage) {
  SourceNumbers sources = unnumbered(senders, storage);
  order_senders(graph, senders, sources.numbers, storage.context);
  if (!weighted) restart_in_components(senders, weak_components(graph.predecessors, storage.context), sources);
  return sources;
}

}  // namespace hyperball
