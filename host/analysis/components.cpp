// A graph's counts, degrees and components.
#include "host/analysis/components.hpp"

#include <algorithm>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/graph/graph_data.hpp"
#include "host/graph/strong_components.hpp"
#include "host/graph/subgraph.hpp"
#include "host/graph/weak_components.hpp"

namespace hyperball {
namespace {

/// Each node's component, named by a number below the number of nodes.
using Membership = Buffer<Node>;

Membership find_components(const Graph& graph, Component kind, const Context& context) {
  const bool strong = kind == Component::largest_strong && graph.directed();
  const double bytes_per_node = (strong ? 5.0 : 2.0) * sizeof(Node);
  require_memory(
      static_cast<double>(graph.data().bytes()) + bytes_per_node * static_cast<double>(graph.nodes()),
      "finding components", context);
  return strong ? strong_components(graph.data().out, false, context)
                : weak_components(graph.data().out, context);
}

struct Census {
  std::uint64_t components = 0;
  std::uint64_t largest_size = 0;
  Node largest = 0;  ///< Of those that tie, the one with the first node.
  std::uint64_t ties = 0;
};

Census take_census(const Membership& membership) {
  std::vector<Node> sizes(membership.size());
  Census census;
  for (const Node component : membership) census.components += sizes[component]++ == 0 ? 1 : 0;
  for (const Node component : membership) {
    if (sizes[component] > census.largest_size) census = {census.components, sizes[component], component};
  }
  census.ties = static_cast<std::uint64_t>(std::ranges::count(sizes, census.largest_size));
  return census;
}

}  // namespace

GraphInfo info(const Graph& graph, const Context& context) {
  const ThreadScope threads(context);
  const GraphData& data = graph.data();
  GraphInfo facts{graph.nodes(), graph.arcs(), graph.directed(), data.self_loops, data.repeated_arcs};
  for (Node node = 0; node < graph.nodes(); ++node) {
    const std::uint64_t in = data.in.degree(node);
    const std::uint64_t out = data.out.degree(node);
    facts.sinks += out == 0 ? 1 : 0;
    facts.isolated += in + out == 0 ? 1 : 0;
    facts.max_in_degree = std::max(facts.max_in_degree, in);
    facts.max_out_degree = std::max(facts.max_out_degree, out);
  }
  const Census weak = take_census(find_components(graph, Component::largest_weak, context));
  const Census strong =
      graph.directed() ? take_census(find_components(graph, Component::largest_strong, context)) : weak;
  facts.weak_components = weak.components;
  facts.largest_weak = weak.largest_size;
  facts.strong_components = strong.components;
  facts.largest_strong = strong.largest_size;
  if (!data.provenance.reading.empty() && !data.provenance.plain) facts.read_as = data.provenance.describe();
  return facts;
}

std::optional<std::vector<Node>> component_members(const Graph& graph, Component component,
                                                   const Context& context) {
  if (component == Component::all) return std::nullopt;
  const Membership membership = find_components(graph, component, context);
  const Census census = take_census(membership);
  if (census.components <= 1) return std::nullopt;
  std::vector<Node> members;
  std::uint64_t arcs = 0;
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (membership[node] != census.largest) continue;
    members.push_back(node);
    arcs += graph.data().out.degree(node);
  }
  if (census.ties > 1)
    context.notice(
        fmt::format("{} tie for the largest, with {} each; `component` takes the one with the node {}"_msg,
                    counted(census.ties, "component"), counted(census.largest_size, "node"),
                    in_quotes(graph.label(members[0]))));
  const double copy =
      (graph.directed() ? 2.0 : 1.0) *
      static_cast<double>(members.size() * 8 + arcs * (sizeof(Node) + (graph.weighted() ? 8 : 0)));
  require_memory(static_cast<double>(graph.data().bytes()) + copy, "the component", context);
  return members;
}

Graph restrict_to(const Graph& graph, Component component, const Context& context) {
  const ThreadScope threads(context);
  const std::optional<std::vector<Node>> members = component_members(graph, component, context);
  return members ? subgraph(graph, *members) : graph;
}

}  // namespace hyperball
