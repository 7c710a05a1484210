// A graph's counts, its greatest degrees and the sizes of its components.
#include <algorithm>
#include <tuple>

#include "host/base/machine.hpp"
#include "host/graph/graph_data.hpp"
#include "host/structural/components.hpp"

namespace hyperball {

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
  const auto count = [&](Component kind) {
    const Census census = take_census(data, kind, context);
    return std::pair(census.components, census.largest_size);
  };
  const auto weak = count(Component::largest_weak);
  std::tie(facts.weak_components, facts.largest_weak) = weak;
  std::tie(facts.strong_components, facts.largest_strong) =
      graph.directed() ? count(Component::largest_strong) : weak;
  if (!data.provenance.reading.empty() && !data.provenance.plain) facts.read_as = data.provenance.describe();
  return facts;
}

}  // namespace hyperball
