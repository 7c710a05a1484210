// Lists of nodes, and their weights and preferences: which values each takes, and what an unlisted node gets.
#include <algorithm>
#include <cmath>

#include "host/base/tokens.hpp"
#include "host/base/weights.hpp"
#include "host/io/node_files.hpp"

namespace hyperball {
namespace {

void read_node_weights(const std::string& path, const Graph& graph, const Context& context,
                       const std::function<std::string(Node, std::string_view)>& take) {
  const std::uint64_t listed = read_node_rows(path, NodeValues::numbers, graph, context, take).rows;
  if (listed < graph.nodes())
    context.notice(fmt::format("{} leaves out {} of {}, and each of those weighs 1", printable(path),
                               grouped(graph.nodes() - listed), counted(graph.nodes(), "node")));
}

/// Data frames write 3 as 3.0.
std::optional<std::uint64_t> whole_weight(std::string_view text) {
  if (const std::optional<std::uint64_t> count = to_count(text)) return count;
  const double number = to_number(text).value_or(-1);
  return number >= 0 && number <= 0x1p53 && number == std::floor(number)
             ? std::optional(static_cast<std::uint64_t>(number))
             : std::nullopt;
}

}  // namespace

std::vector<Node> load_nodes(const std::string& path, const Graph& graph, const Context& context) {
  std::vector<Node> nodes;
  read_node_rows(path, NodeValues::none, graph, context, [&](Node node, std::string_view) {
    nodes.push_back(node);
    return std::string();
  });
  return nodes;
}

std::vector<std::uint64_t> load_node_weights(const std::string& path, const Graph& graph,
                                             const Context& context) {
  std::vector<std::uint64_t> weights(graph.nodes(), 1);
  read_node_weights(path, graph, context, [&](Node node, std::string_view value) {
    const std::optional<std::uint64_t> weight = whole_weight(value);
    weights[node] = weight.value_or(0);
    return weight ? "" : fmt::format("a node's weight must be an integer from 0 up, not {}", in_quotes(value));
  });
  return weights;
}

void load_node_weights(const std::string& path, const Graph& graph, BallOptions& options,
                       const Context& context) {
  std::vector<double> weights(graph.nodes(), 1);
  read_node_weights(path, graph, context, [&](Node node, std::string_view value) {
    return read_weight(value, "a node's weight", weights[node]);
  });
  set_node_weights(options, std::move(weights));
}

std::vector<double> load_pair_ends(const std::string& path, const Graph& graph, const Context& context) {
  std::vector<double> weights(graph.nodes());
  const Listed listed =
      read_node_rows(path, NodeValues::weights, graph, context, [&](Node node, std::string_view value) {
        const std::string word = lower_case(value);
        const std::string fault = read_weight(word == "true"    ? "1"
                                              : word == "false" ? "0"
                                                                : value,
                                              "a node's weight", weights[node]);
        return fault.empty() || value.empty() || to_number(value)
                   ? fault
                   : fault + "; for no weights, name only the column of the ids, as in FILE:1";
      });
  if (std::ranges::count(weights, 0) == std::ssize(weights))
    throw Error(listed.place + "this weight and all others are 0, so no pair would count");
  return weights;
}

std::vector<double> load_preference(const std::string& path, const Graph& graph, const Context& context) {
  std::vector<double> preference(graph.nodes());
  read_node_rows(path, NodeValues::numbers, graph, context, [&](Node node, std::string_view value) {
    preference[node] = to_number(value).value_or(-1);
    const bool usable = std::isfinite(preference[node]) && preference[node] >= 0;
    return usable ? ""
                  : fmt::format("a preference must be a finite number from 0 up, not {}", in_quotes(value));
  });
  return preference;
}

}  // namespace hyperball
