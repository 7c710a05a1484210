#include "host/structural/components.hpp"

#include <algorithm>
#include <numeric>

#include "host/base/machine.hpp"
#include "host/base/words.hpp"
#include "host/graph/graph_data.hpp"
#include "host/graph/strong_components.hpp"
#include "host/graph/subgraph.hpp"
#include "host/graph/weak_components.hpp"
#include "host/structural/job.hpp"

namespace hyperball {
namespace {

/// Numbers the components from the largest on. Of equal ones, that with the first node comes first.
structural::Values numbered_by_size(const Buffer<Node>& membership) {
  constexpr Node numbered = std::numeric_limits<Node>::max();
  std::vector<Node> sizes(membership.size());
  for (const Node component : membership) ++sizes[component];
  std::vector<Node> next_of_size(membership.size() + 1);
  for (const Node size : sizes) ++next_of_size[size];
  std::exclusive_scan(next_of_size.rbegin(), next_of_size.rend(), next_of_size.rbegin(), Node{0});
  structural::Values column{std::vector<double>(membership.size()), ColumnKind::whole};
  for (std::size_t node = 0; node < membership.size(); ++node) {
    // A component is named by a member, whose row can hold the number for the others.
    const Node component = membership[node];
    if (sizes[component] != numbered)
      column.values[component] = static_cast<double>(next_of_size[std::exchange(sizes[component], numbered)]++);
    column.values[node] = column.values[component];
  }
  return column;
}

}  // namespace

structural::Values structural::weak_component(Job& job) {
  return numbered_by_size(take_census(job.graph, Component::largest_weak, job.context).membership);
}

structural::Values structural::strong_component(Job& job) {
  return numbered_by_size(take_census(job.graph, Component::largest_strong, job.context).membership);
}

Census take_census(const GraphData& graph, Component kind, const Context& context) {
  const bool strong = kind == Component::largest_strong && graph.directed;
  const double bytes_per_node = (strong ? 5.0 : 2.0) * sizeof(Node);
  require_memory(static_cast<double>(graph.bytes()) + bytes_per_node * static_cast<double>(graph.out.nodes()),
                 "finding components", context);
  Census census{strong ? strong_components(graph.out, graph.in, context) : weak_components(graph.out, context)};
  std::vector<Node> sizes(graph.out.nodes());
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
  const Census census = take_census(graph.data(), component, context);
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
