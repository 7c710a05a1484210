#include "host/io/node_lookup.hpp"

#include "host/graph/graph_data.hpp"

namespace hyperball {

std::vector<std::optional<Node>> find_nodes(const Graph& graph, const TextList& ids, Spellings& spellings) {
  const Labels& labels = graph.data().labels;
  std::vector<std::optional<Node>> found = labels.find(ids, graph.nodes());
  bool stray = false;
  for (std::size_t i = 0; i < ids.size(); ++i) stray = stray || (!found[i] && spelled_number(ids[i]));
  if (!stray) return found;
  Labels::Digits digits{};
  for (Node node = 0; node < graph.nodes() && !graph.integer_labels(); ++node)
    spellings.add(labels.view(node, digits));
  TextList matched;
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const std::optional<std::uint64_t> number = graph.integer_labels() ? spelled_number(ids[i]) : std::nullopt;
    if (!found[i] && number)
      matched.push_back(std::to_string(*number));
    else
      matched.push_back(found[i] ? ids[i] : spellings.match(ids[i]));
  }
  return labels.find(matched, graph.nodes());
}

std::string no_such_node(std::string_view id) {
  return fmt::format("the graph has no node {}; correct or remove the line", in_quotes(id));
}

}  // namespace hyperball
