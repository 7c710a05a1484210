#include "host/structural/components.hpp"

#include <algorithm>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/graph/graph_data.hpp"
#include "host/graph/strong_components.hpp"
#include "host/graph/subgraph.hpp"
#include "host/graph/weak_components.hpp"

namespace hyperball {

Census take_census(const Graph& graph, Component kind, const Context& context) {
  const bool strong = kind == Component::largest_strong && graph.directed();
  const double bytes_per_node = (strong ? 5.0 : 2.0) * sizeof(Node);
  require_memory(
      static_cast<double>(graph.data().bytes()) + bytes_per_node * static_cast<double>(graph.nodes()),
      "finding components", context);
  Census census{strong ? strong_components(graph.data().out, false, context)
                       : weak_components(graph.data().out, context)};
  std::vector<Node> sizes(graph.nodes());
  for (const Node component : census.membership) census.components += sizes[component]++ == 0 ? 1 : 0;
  for (const Node component : census.membership) {
    if (sizes[component] > census.largest_size) census.largest_size = sizes[census.largest = component];
  }
  census.ties = static_cast<std::uint64_t>(std::ranges::count(sizes, census.largest_size));
  return census;
}

std::optional<std::vector<Node>> component_members(const Graph& graph, Component component,
                                                   const Context& context) {
  if (component == Component::all) return std::nullopt;
  const Census census = take_census(graph, component, context);
  if (census.components <= 1) return std::nullopt;
  std::vector<Node> members;
  std::uint64_t arcs = 0;
  for (Node node = 0; node < graph.nodes(); ++node) {
    if (census.membership[node] != census.largest) continue;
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
