#include "host/paths/contraction.hpp"

#include <algorithm>
#include <numeric>

#include "host/base/cluster.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/paths/witnesses.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"
#include "kernels/cpu/paths/phast.hpp"

namespace hyperball {
namespace {

/// For each node of the whole graph. On roads and flat meshes they stay below this, and in a solid mesh they
/// pass it at once.
constexpr std::uint64_t most_joins = 7;
/// From this mean number of neighbours on, contracting a node costs more than it saves.
constexpr std::uint64_t dense = 32;
/// A round takes out at least one node in so many, which bounds the number of rounds.
constexpr std::uint64_t slowest = 64;
/// Where every part of the graph is near every other, the joins fall at first and then multiply. The rounds end
/// at so many times the fewest that there have been.
constexpr double most_regrowth = 1.5;

Selection select_nodes(const Remainder& graph) {
  Selection selection;
  selection.chosen.resize(graph.size());
  const auto rank = [&](Node node) { return std::pair(graph.joins(node).size(), mix(graph.originals[node])); };
  parallel_ranges(graph.size(), 1U << 12U, [&](std::size_t first, std::size_t last, std::size_t) {
    for (auto node = static_cast<Node>(first); node < last; ++node) {
      const auto is_higher = [&, own = rank(node)](const cpu::Join& join) { return own < rank(join.other); };
      selection.chosen[node] = static_cast<std::uint8_t>(graph.joins(node).size() <= most_neighbours &&
                                                         std::ranges::all_of(graph.joins(node), is_higher));
    }
  });
  selection.place.resize(graph.size());
  selection.starts = {0};
  for (Node node = 0; node < graph.size(); ++node) {
    std::vector<Node>& list = selection.chosen[node] != 0 ? selection.leaving : selection.staying;
    selection.place[node] = static_cast<Node>(list.size());
    list.push_back(node);
    if (selection.chosen[node] != 0)
      selection.starts.push_back(selection.starts.back() + graph.joins(node).size());
  }
  selection.shortcuts.resize(selection.starts.back());
  return selection;
}

class Contraction {
 public:
  Contraction(const LengthGraph& graph, const Context& context) : graph_(graph), context_(context) {}

  std::optional<cpu::Hierarchy> run() {
    const Node nodes = graph_.nodes();
    if (!round_fits(nodes, graph_.successors().links.size())) return std::nullopt;
    std::optional<Remainder> left(graph_);
    const std::uint64_t edges = left->join_count / 2;
    done_.joins.resize(nodes);
    std::vector<WitnessSearch> searches(thread_count(), WitnessSearch(nodes));
    std::uint64_t fewest_joins = left->join_count;
    for (std::uint64_t round = 1; left->size() > 0 && left->join_count <= dense * left->size(); ++round) {
      fewest_joins = std::min(fewest_joins, left->join_count);
      if (!is_sparse(nodes, left->join_count) || !round_fits(left->size(), left->join_count))
        return std::nullopt;
      if (to_double(left->join_count) > most_regrowth * to_double(fewest_joins)) break;
      context_.progress({"contracting", round, {}, {}, counted(left->size(), "node") + " left"});
      Selection selection = select_nodes(*left);
      if (selection.leaving.size() * slowest < left->size()) break;
      parallel_ranges(selection.leaving.size(), 16,
                      [&](std::size_t first, std::size_t last, std::size_t thread) {
                        for (std::size_t i = first; i < last; ++i)
                          searches[thread].find_shortcuts(*left, selection.chosen, selection.leaving[i],
                                                          selection.shortcuts.data() + selection.starts[i]);
                      });
      keep_joins(*left, selection.leaving, selection.starts.back());
      left = Remainder(*left, selection);
    }
    done_.shortcuts = kept_joins_ + left->join_count / 2 - edges;
    std::vector<Node> core(left->size());
    std::iota(core.begin(), core.end(), 0);
    keep_joins(*left, core, left->join_count);
    done_.core = left->originals;
    left.reset();
    searches.clear();
    if (!fits(cpu::Hierarchy::bytes(nodes, kept_joins_) + kept_bytes())) return std::nullopt;
    cpu::Hierarchy hierarchy(done_);
    if (!fits(cpu::Hierarchy::bytes(nodes, kept_joins_) +
              to_double(thread_count()) * cpu::sweep_bytes(hierarchy) + graph_.further_bytes))
      return std::nullopt;
    return hierarchy;
  }

 private:
  /// Enters the `count` joins of these nodes in `done_`.
  void keep_joins(const Remainder& graph, std::span<const Node> nodes, std::uint64_t count) {
    std::vector<cpu::Join>& kept = done_.storage.emplace_back();
    kept.reserve(count);
    for (const Node node : nodes) {
      for (const cpu::Join& join : graph.joins(node))
        kept.push_back({join.to, join.from, graph.originals[join.other]});
      done_.joins[graph.originals[node]] = std::span(kept).last(graph.joins(node).size());
    }
    kept_joins_ += count;
  }

  [[nodiscard]] double kept_bytes() const { return Remainder::bytes(graph_.nodes(), kept_joins_); }

  /// A round holds the graph before and after it, and its selection is smaller than either.
  [[nodiscard]] bool round_fits(Node nodes, std::uint64_t joins) const {
    return fits(3 * Remainder::bytes(nodes, joins) + kept_bytes() +
                to_double(thread_count() + 1) * sizeof(double) * to_double(graph_.nodes()));
  }

  [[nodiscard]] bool fits(double bytes) const { return hierarchy_fits(graph_.held_bytes + bytes, context_); }

  const LengthGraph& graph_;
  const Context& context_;
  cpu::Contracted done_;
  std::uint64_t kept_joins_ = 0;
};

}  // namespace

bool is_sparse(std::uint64_t nodes, std::uint64_t arcs) { return arcs <= most_joins * nodes; }

bool hierarchy_fits(double bytes, const Context& context) {
  if (!on_any_rank(context.cluster, bytes > to_double(memory_budget(context)))) return true;
  context.machine_notice(fmt::format(
      "going on without a contraction hierarchy, which needs at least {} of `memory`"_msg, byte_size(bytes)));
  return false;
}

std::optional<cpu::Hierarchy> contract(const LengthGraph& graph, const Context& context) {
  if (graph.nodes() == 0 || !is_sparse(graph.nodes(), graph.successors().links.size())) return std::nullopt;
  const Phase phase("contraction", context);
  return Contraction(graph, context).run();
}

}  // namespace hyperball
