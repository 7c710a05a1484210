#include "host/graph/generators.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/base/machine.hpp"
#include "host/graph/build.hpp"
#include "kernels/common/messages.hpp"
#include "kernels/common/parallel.hpp"
#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

constexpr std::string_view generated_subject = "this graph, unless it is written straight to a .hbg file,";

/// Picks one quadrant of the adjacency matrix at each level, with chances 0.57, 0.19, 0.19 and 0.05.
std::pair<std::uint64_t, std::uint64_t> kronecker_cell(std::uint64_t key, unsigned scale) {
  constexpr std::uint64_t first = 37356;  // The running sums of the chances, in 65,536ths.
  constexpr std::uint64_t second = 49807;
  constexpr std::uint64_t third = 62259;
  std::uint64_t row = 0;
  std::uint64_t column = 0;
  for (unsigned level = 0; level < scale; level += 4) {
    const std::uint64_t word = draw(key, level);
    for (unsigned part = 0; part < 4; ++part) {
      const std::uint64_t chance = (word >> (16 * part)) & 0xffffU;
      const auto past = [&](std::uint64_t sum) { return (sum - 1 - chance) >> 63U; };
      row = 2 * row + past(second);
      column = 2 * column + (past(first) ^ past(second) ^ past(third));
    }
  }
  const std::uint64_t mask = (std::uint64_t{1} << scale) - 1;
  return {row & mask, column & mask};
}

class RuleLists : public PackedLists {
 public:
  [[nodiscard]] std::uint64_t degree(Node node) const final {
    return arcs_before(node + 1) - arcs_before(node);
  }

  void decode(std::span<const Node> nodes, std::uint64_t* offsets, std::vector<Node>& targets) const final {
    offsets[0] = 0;
    for (std::size_t i = 0; i < nodes.size(); ++i) offsets[i + 1] = offsets[i] + degree(nodes[i]);
    if (targets.size() < offsets[nodes.size()]) targets.resize(offsets[nodes.size()]);
    for (std::size_t i = 0; i < nodes.size(); ++i) fill(nodes[i], targets.data() + offsets[i]);
  }

 private:
  virtual void fill(Node node, Node* list) const = 0;
};

class GridLists final : public RuleLists {
 public:
  explicit GridLists(Node side) : side_(side) {}

  [[nodiscard]] std::uint64_t arcs_before(Node node) const override {
    const std::uint64_t before = node;
    const std::uint64_t up = before - std::min<std::uint64_t>(before, side_);
    const std::uint64_t left = before - (before + side_ - 1) / side_;
    const std::uint64_t right = before - before / side_;
    const std::uint64_t down = std::min<std::uint64_t>(before, side_ * (side_ - 1));
    return up + left + right + down;
  }

 private:
  void fill(Node node, Node* list) const override {
    if (node >= side_) *list++ = node - side_;
    if (node % side_ > 0) *list++ = node - 1;
    if (node % side_ + 1 < side_) *list++ = node + 1;
    if (node / side_ + 1 < side_) *list = node + side_;
  }

  Node side_;
};

/// The nodes are the first clique, the path and the second clique, in that order.
class BarbellLists final : public RuleLists {
 public:
  BarbellLists(Node clique, Node path, bool successors)
      : clique_(clique), path_(path), successors_(successors) {}

  [[nodiscard]] std::uint64_t arcs_before(Node node) const override {
    // Numbered backwards, the barbell is its own transpose.
    return successors_ ? successors_before(node)
                       : successors_before(nodes()) - successors_before(nodes() - node);
  }

 private:
  [[nodiscard]] Node nodes() const { return 2 * clique_ + path_; }

  [[nodiscard]] std::uint64_t successors_before(std::uint64_t node) const {
    const std::uint64_t clique = clique_;
    if (node <= clique) return node * clique;
    if (node < clique + path_) return clique * clique + (node - clique);
    return clique * clique + (path_ - 1 + clique) + (node - clique - path_) * (clique - 1);
  }

  void fill(Node node, Node* list) const override {
    const Node seen = successors_ ? node : nodes() - 1 - node;
    const Node second = clique_ + path_;
    // The neighbours are one range of nodes, less the node itself.
    Node first = seen < clique_ ? 0 : std::min<Node>(seen + 1, second);
    Node last = seen < clique_ ? clique_ + 1 : (seen + 1 < second ? seen + 2 : nodes());
    if (!successors_) last = nodes() - std::exchange(first, nodes() - last);
    const Node split = node >= first && node < last ? node : last;
    std::iota(list, list + (split - first), first);
    if (split < last) std::iota(list + (split - first), list + (last - first - 1), split + 1);
  }

  Node clique_;
  Node path_;
  bool successors_;
};

Graph graph_by_draws(const auto& recipe, const Context& context) {
  const ThreadScope threads(context);
  require_memory(3.0 * sizeof(Node) * static_cast<double>(arc_draws(recipe)), generated_subject, context);
  ArcList arcs(false, ArcList::Overflow::refuse, context);
  const Node nodes = draw_arcs(recipe, arcs, context);
  return Graph(std::make_shared<const GraphData>(build_graph(nodes, arcs, true, context)));
}

}  // namespace

void require_between(std::string_view option, std::uint64_t value, std::uint64_t least, std::uint64_t most) {
  if (value < least || value > most)
    throw UsageError(fmt::format("{} must be between {} and {}, not {}", option, least, most, value));
}

std::uint64_t arc_draws(const Kronecker& recipe) {
  require_between("`scale`"_msg, recipe.scale, 1, 40);
  require_between("`degree`"_msg, recipe.degree, 1, 1U << 20U);
  return recipe.degree << recipe.scale;
}

Node draw_arcs(const Kronecker& recipe, ArcList& arcs, const Context& context) {
  const std::uint64_t draws = arc_draws(recipe);
  const Node nodes = checked_node_count(std::uint64_t{1} << recipe.scale);
  const std::uint64_t arc_key = draw(recipe.seed, 0);
  const std::uint64_t order_key = draw(recipe.seed, 1);
  for (std::uint64_t done = 0; done < draws;) {
    context.progress({"drawing arcs", 0, {}, to_double(done) / to_double(draws), {}});
    ArcChunk& chunk = arcs.open_chunk();
    const std::size_t count = std::min<std::uint64_t>(chunk.sources.size() - chunk.size, draws - done);
    parallel_ranges(count, 1U << 14U, [&](std::size_t first, std::size_t last, std::size_t) {
      for (std::size_t i = first; i < last; ++i) {
        const auto [row, column] = kronecker_cell(draw(arc_key, done + i), recipe.scale);
        chunk.sources[chunk.size + i] = static_cast<Node>(shuffled(row, nodes, order_key));
        chunk.targets[chunk.size + i] = static_cast<Node>(shuffled(column, nodes, order_key));
      }
    });
    chunk.size += count;
    done += count;
  }
  return nodes;
}

GraphData graph_by_rule(const Recipe& recipe) {
  GraphData graph;
  if (const auto* grid = std::get_if<Grid>(&recipe)) {
    require_between("`side`"_msg, grid->side, 1, 1U << 24U);
    const Node nodes = checked_node_count(grid->side * grid->side);
    graph.directed = false;
    graph.in = graph.out = Lists(nodes, std::make_shared<GridLists>(static_cast<Node>(grid->side)), nullptr);
    return graph;
  }
  const auto& barbell = std::get<Barbell>(recipe);
  require_between("`clique`"_msg, barbell.clique, 1, 1U << 24U);
  require_between("`path`"_msg, barbell.path, 1, std::uint64_t{1} << 40U);
  const Node nodes = checked_node_count(2 * barbell.clique + barbell.path);
  const auto clique = static_cast<Node>(barbell.clique);
  const auto path = static_cast<Node>(barbell.path);
  graph.out = Lists(nodes, std::make_shared<BarbellLists>(clique, path, true), nullptr);
  graph.in = Lists(nodes, std::make_shared<BarbellLists>(clique, path, false), nullptr);
  return graph;
}

Graph generate(const HostGraph& recipe, const Context& context) { return graph_by_draws(recipe, context); }

Graph generate(const Recipe& recipe, const Context& context) {
  if (const auto* kronecker = std::get_if<Kronecker>(&recipe)) return graph_by_draws(*kronecker, context);
  const ThreadScope threads(context);
  GraphData graph = graph_by_rule(recipe);
  const double bytes =
      8 * static_cast<double>(graph.out.nodes()) + sizeof(Node) * static_cast<double>(graph.out.arcs());
  require_memory(graph.directed ? 2 * bytes : bytes, generated_subject, context);
  graph.out = graph.out.unpacked();
  graph.in = graph.directed ? graph.in.unpacked() : graph.out;
  return Graph(std::make_shared<const GraphData>(std::move(graph)));
}

}  // namespace hyperball
