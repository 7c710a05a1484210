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

}  // namespace

Graph Settings::prepare(const Graph& whole) {
  const ThreadScope threads(context);
  const Phase phase("prepare", context);
  if (!node_weights_file.empty())
    centrality.balls.node_weights = load_node_weights(node_weights_file, whole, context);
  if (!preference_file.empty())
    centrality.spectral.preference = load_preference(preference_file, whole, context);
  if (!nodes_file.empty()) centrality.nodes = load_nodes(nodes_file, whole, context);
  const std::optional<std::vector<Node>> members = component_members(whole, component, context);
  if (!members) return whole;

  keep_members(centrality.balls.node_weights, *members, whole.nodes());
  keep_members(centrality.spectral.preference, *members, whole.nodes());
  for (std::size_t i = 0; centrality.nodes && i < centrality.nodes->size(); ++i) {
    Node& node = (*centrality.nodes)[i];
    const auto found = std::lower_bound(members->begin(), members->end(), node);
    if (found == members->end() || *found != node) {
      throw Error(fmt::format("node {} of `nodes` lies outside the chosen component"_msg,
                              in_quotes(whole.label(node))));
    }
    node = static_cast<Node>(found - members->begin());
  }
  return subgraph(whole, *members);
}

}  // namespace hyperball
