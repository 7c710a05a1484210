// Searches by length: on the graph renumbered so that a batch is a compact part of it, with the distances from
// a contraction hierarchy where that pays, and from Dijkstra's algorithm otherwise.
#include <algorithm>

#include "host/betweenness/searches.hpp"
#include "host/betweenness/split_graph.hpp"
#include "host/paths/sweeps.hpp"
#include "kernels/cpu/simd.hpp"

namespace hyperball {
namespace {

class LengthSearches final : public Searches {
 public:
  LengthSearches(const PairGraph& graph, const SearchTask& task, const std::optional<SplitGraph>& split)
      : Searches(graph, task),
        laid_out_(split ? split->lists : graph, true, 0, task.context),
        sweeps_(laid_out_, task.context),
        starts_(graph.nodes()),
        weights_(laid_out_.nodes(), {0, 1}),
        owners_(split ? laid_out_.nodes() : 0),
        item_count_(graph.items(task.of_arcs)) {
    const std::vector<Node>& place = laid_out_.place;
    std::vector<Node> order(graph.nodes());
    std::vector<Node> ends(graph.nodes());
    for (Node node = 0; node < graph.nodes(); ++node) {
      order[node] = node;
      starts_[node] = place[split ? split->firsts[node] : node];
      ends[node] = place[split ? split->exit(node) : node];
      weights_[ends[node]] = weights_of(graph, node);
      if (!split) continue;
      for (Node part = split->firsts[node]; part < split->firsts[node + 1]; ++part)
        owners_[place[part]] = starts_[node];
    }
    std::ranges::sort(order, {}, [&](Node node) { return starts_[node]; });
    keep_sources(graph, order);

    const cpu::Network& network = laid_out_.successors();
    kernel_.network = &network;
    kernel_.slack = task.ties->slack;
    kernel_.weights = weights_;
    kernel_.owners = owners_;
    items_.resize(kernel_.items());
    std::uint64_t item = 0;
    for (const Node own : place) {
      const std::uint64_t last = task.of_arcs ? network.offsets[own + 1] : own + 1;
      for (std::uint64_t i = task.of_arcs ? network.offsets[own] : own; i < last; ++i, ++item)
        items_[i] = split ? split->items[item] : item;
    }
    bytes_ = static_cast<std::uint64_t>(laid_out_.held_bytes) + items_.size() * sizeof(std::uint64_t) +
             place.size() * (3 * sizeof(Node) + sizeof(NodeWeights));
    take_trips(graph, starts_, ends);
    // A hierarchy is to leave room for the lanes of one thread.
    laid_out_.further_bytes = least_bytes(graph, task);
  }

 private:
  void prepare_run(std::span<Source> sources) override {
    for (Source& source : sources) source.node = starts_[source.node];
    const bool had_hierarchy = sweeps_.hierarchy() != nullptr;
    sweeping_ =
        task_.ties->bears_reordering && sweeps_.prepare_for(nodes_of(sources), cpu::Heading::forward, radius());
    if (const cpu::Hierarchy* hierarchy = sweeps_.hierarchy(); hierarchy != nullptr && !had_hierarchy)
      bytes_ += static_cast<std::uint64_t>(cpu::Hierarchy::bytes(hierarchy->size(), hierarchy->offsets.back()));
  }

  void prepare_batch(std::span<Source> batch, cpu::BrandesSpace* space) const override {
    cpu::LaneDistances& distances = space->distances.value();
    if (!sweeping_) return distances.fill(*kernel_.network, batch, radius());
    distances.fill(*sweeps_.hierarchy(), sweeps_.components_of(nodes_of(batch)),
                   resolve_simd(task_.context.simd), batch, radius());
  }

  /// The errors of an item's parts add up to a bound on its own.
  [[nodiscard]] Estimates collect(Estimates sums) const override {
    Estimates collected(item_count_, sums.errors.has_value());
    for (std::size_t i = 0; i < items_.size(); ++i) {
      if (items_[i] == SplitGraph::no_item) continue;
      collected.values[items_[i]] += sums.values[i];
      if (collected.errors) (*collected.errors)[items_[i]] += sums.error(i);
    }
    return collected;
  }

  [[nodiscard]] double radius() const { return std::ranges::max(task_.radii); }

  LengthGraph laid_out_;
  Sweeps sweeps_;
  bool sweeping_ = false;
  std::vector<Node> starts_;  ///< For each node of the graph, where its search starts.
  std::vector<NodeWeights> weights_;
  std::vector<Node> owners_;
  std::vector<std::uint64_t> items_;  ///< The graph's, for each of the kernel's.
  std::uint64_t item_count_;
};

}  // namespace

std::unique_ptr<Searches> searches_by_length(const PairGraph& graph, const SearchTask& task) {
  return std::make_unique<LengthSearches>(graph, task,
                                          split_nodes(graph, *task.ties, task.of_arcs, task.context));
}

}  // namespace hyperball
