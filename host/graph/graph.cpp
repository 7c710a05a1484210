// The public face of a graph.
#include "hyperball/graph.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "host/base/machine.hpp"
#include "host/graph/build.hpp"
#include "hyperball/error.hpp"
#include "kernels/common/messages.hpp"

namespace hyperball {
namespace {

TextList as_text_list(std::span<const std::string> strings) {
  TextList list;
  for (const std::string& text : strings) list.push_back(text);
  return list;
}

}  // namespace

Graph::Graph(std::shared_ptr<const GraphData> data) : data_(std::move(data)) {}

static Graph from_values(std::uint64_t nodes, std::span<const Node> sources, std::span<const Node> targets,
                         bool directed, std::span<const double> weights, bool lengths,
                         std::span<const std::string> labels, const Context& context) {
  const ThreadScope threads(context);
  if (targets.size() != sources.size())
    throw UsageError(fmt::format("there are {} sources but {} targets", sources.size(), targets.size()));
  const std::string_view noun = lengths ? "length" : "weight";
  if ((lengths || !weights.empty()) && weights.size() != sources.size())
    throw UsageError(fmt::format("there are {} arcs but {} {}s", sources.size(), weights.size(), noun));
  if (!labels.empty() && labels.size() != nodes)
    throw UsageError(fmt::format("there are {} nodes but {} labels", nodes, labels.size()));
  const Node count = checked_node_count(nodes);

  ArcList arcs(!weights.empty(), ArcList::Overflow::refuse, context);
  arcs.lengths = lengths;
  for (std::size_t i = 0; i < sources.size(); ++i) {
    if (sources[i] >= count || targets[i] >= count) {
      throw Error(fmt::format("arc {} runs from {} to {}, but there are only {} nodes, numbered from 0", i,
                              sources[i], targets[i], nodes));
    }
    const double weight = weights.empty() ? 1 : weights[i];
    if (!std::isfinite(weight) || weight < 0)
      throw Error(
          fmt::format("arc {} has the {} {}; {}s must be finite and not negative", i, noun, weight, noun));
    arcs.add(sources[i], targets[i], weight);
  }
  GraphData data = build_graph(count, arcs, directed, context);
  if (!labels.empty()) data.labels = Labels::text(as_text_list(labels));
  return Graph(std::make_shared<const GraphData>(std::move(data)));
}

Graph Graph::from_arcs(std::uint64_t nodes, std::span<const Node> sources, std::span<const Node> targets,
                       bool directed, std::span<const double> weights, std::span<const std::string> labels,
                       const Context& context) {
  return from_values(nodes, sources, targets, directed, weights, false, labels, context);
}

Graph Graph::from_lengths(std::uint64_t nodes, std::span<const Node> sources, std::span<const Node> targets,
                          bool directed, std::span<const double> lengths, std::span<const std::string> labels,
                          const Context& context) {
  return from_values(nodes, sources, targets, directed, lengths, true, labels, context);
}

void require_lengths(const GraphData& graph) {
  if (graph.lengths || graph.repeated_arcs == 0) return;
  throw Error(
      "the weights of this graph's repeated arcs were added up, so they are no lengths; load or convert the original with `lengths`"_msg);
}

void require_weights(const GraphData& graph) {
  if (!graph.lengths || graph.repeated_arcs == 0) return;
  throw Error(
      "of this graph's repeated arcs only the shortest were kept, where weights would add up; for `weighted`, load the original without `lengths`"_msg);
}

Node Graph::nodes() const { return data_->out.nodes(); }
std::uint64_t Graph::arcs() const { return data_->out.arcs(); }
bool Graph::directed() const { return data_->directed; }
bool Graph::weighted() const { return data_->out.weighted(); }
bool Graph::integer_labels() const { return data_->labels.kind() != Labels::Kind::text; }

std::string Graph::label(Node node) const {
  if (node >= nodes()) throw UsageError(fmt::format("there is no node {} among {}", node, nodes()));
  return data_->labels[node];
}

std::vector<std::optional<Node>> Graph::find(std::span<const std::string> labels) const {
  return data_->labels.find(as_text_list(labels), nodes());
}

}  // namespace hyperball
