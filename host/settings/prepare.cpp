// What settings mean once the graph is known.

#include <algorithm>

#include "host/base/machine.hpp"
#include "host/base/phase.hpp"
#include "host/base/words.hpp"
#include "host/graph/subgraph.hpp"
#include "host/structural/components.hpp"
#include "hyperball/settings.hpp"

namespace hyperball {
namespace {

template <class T>
void keep_members(std::vector<T>& values, const std::vector<Node>& members, Node nodes) {
  if (values.size() != nodes) return;
  for (std::size_t i = 0; i < members.size(); ++i) values[i] = values[members[i]];
  values.resize(members.size());
}

std::optional<Node> place_among(const std::vector<Node>& members, Node node) {
  const auto found = std::ranges::lower_bound(members, node);
  return found != members.end() && *found == node ? std::optional(static_cast<Node>(found - members.begin()))
                                                  : std::nullopt;
}

void keep_ends(std::vector<double>& weights, std::string_view option, const std::vector<Node>& members,
               Node nodes, const Context& context) {
  const auto listed = [&] { return weights.size() - static_cast<std::size_t>(std::ranges::count(weights, 0)); };
  const std::size_t before = listed();
  keep_members(weights, members, nodes);
  if (listed() == before) return;
  if (listed() == 0) throw Error(fmt::format("all nodes of {} lie outside the chosen component", option));
  context.notice(
      fmt::format("the chosen component leaves out {} of {}", counted(before - listed(), "node"), option));
}

void keep_trips(std::vector<Trip>& trips, const std::vector<Node>& members, const Context& context) {
  std::vector<Trip> kept;
  double lost = 0;
  for (const Trip& trip : trips) {
    const std::optional<Node> origin = place_among(members, trip.origin);
    const std::optional<Node> destination = place_among(members, trip.destination);
    if (origin && destination) {
      kept.push_back({*origin, *destination, trip.amount});
    } else {
      lost += trip.amount;
    }
  }
  if (kept.empty() && lost > 0) throw Error("all of the `demand` lies outside the chosen component"_msg);
  if (lost > 0) context.notice(fmt::format("the chosen component leaves out {:.9g} of the `demand`"_msg, lost));
  trips = std::move(kept);
}

}  // namespace

Graph Settings::prepare(const Graph& whole) {
  const ThreadScope threads(context);
  const Phase phase("prepare", context);
  if (!node_weights_file.empty()) load_node_weights(node_weights_file, whole, centrality.balls, context);
  if (!sources_file.empty()) centrality.sources = load_pair_ends(sources_file, whole, context);
  if (!targets_file.empty()) centrality.targets = load_pair_ends(targets_file, whole, context);
  if (!demand_file.empty()) centrality.demand = load_demand(demand_file, whole, context);
  if (!preference_file.empty())
    centrality.spectral.preference = load_preference(preference_file, whole, context);
  if (!nodes_file.empty()) centrality.nodes = load_nodes(nodes_file, whole, context);
  const std::optional<std::vector<Node>> members = component_members(whole, component, context);
  if (!members) return whole;

  keep_members(centrality.balls.node_weights, *members, whole.nodes());
  keep_members(centrality.balls.real_node_weights, *members, whole.nodes());
  if (centrality.sources) keep_ends(*centrality.sources, "`sources`"_msg, *members, whole.nodes(), context);
  if (centrality.targets) keep_ends(*centrality.targets, "`targets`"_msg, *members, whole.nodes(), context);
  if (centrality.demand) keep_trips(*centrality.demand, *members, context);
  keep_members(centrality.spectral.preference, *members, whole.nodes());
  for (std::size_t i = 0; centrality.nodes && i < centrality.nodes->size(); ++i) {
    Node& node = (*centrality.nodes)[i];
    const std::optional<Node> kept = place_among(*members, node);
    if (!kept) {
      throw Error(fmt::format("node {} of `nodes` lies outside the chosen component"_msg,
                              in_quotes(whole.label(node))));
    }
    node = *kept;
  }
  return subgraph(whole, *members);
}

}  // namespace hyperball
