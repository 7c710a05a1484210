#include "host/betweenness/strata.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/common/random.hpp"

namespace hyperball {
namespace {

double total_weight(const PairGraph& graph, std::span<const Node> nodes) {
  double total = 0;
  for (const Node node : nodes) total += graph.ends(node).source;
  return total;
}

/// Marks those that would be drawn at least once on average, and one more if an odd number of draws were left.
std::vector<bool> sure_sources(const PairGraph& graph, std::span<const Node> nodes, std::size_t count) {
  std::vector<bool> sure(graph.nodes(), count >= nodes.size());
  if (count >= nodes.size()) return sure;
  std::vector<Node> heaviest(count - 2);
  const auto rank = [&](Node node) { return std::pair(-graph.ends(node).source, node); };
  std::ranges::partial_sort_copy(nodes, heaviest, {}, rank, rank);
  double rest = total_weight(graph, nodes);
  for (const Node node : heaviest) {
    const double weight = graph.ends(node).source;
    if (weight * to_double(count) < rest && count % 2 == 0) break;
    sure[node] = true;
    rest -= weight;
    --count;
  }
  return sure;
}

void draw_pair(const PairGraph& graph, std::span<const Node> stratum, std::uint64_t key,
               std::vector<Source>& sources) {
  std::array<Source, 2> pair;
  std::size_t wanted = stratum.size() / 2;  // By the first half.
  for (std::size_t i = 0; i < stratum.size(); ++i) {
    const bool first = draw_fraction(key, 2 * i) * to_double(stratum.size() - i) < to_double(wanted);
    wanted -= first ? 1 : 0;
    Source& drawn = pair[first ? 0 : 1];
    const double weight = graph.ends(stratum[i]).source;
    drawn.weight += weight;
    if (draw_fraction(key, 2 * i + 1) * drawn.weight <= weight) drawn.node = stratum[i];
  }
  const double size = to_double(stratum.size());
  const double across = 2 * std::floor(size / 2) * std::ceil(size / 2);
  const double within = size * (size - 1) - across;  // Like `across`, it counts ordered pairs of nodes.
  pair[0].contrast = std::sqrt(within / across * pair[0].weight * pair[1].weight);
  pair[1].contrast = -pair[0].contrast;
  sources.insert(sources.end(), pair.begin(), pair.end());
}

}  // namespace

std::vector<Source> draw_sources(const PairGraph& graph, std::span<const Node> nodes, std::size_t count,
                                 std::uint64_t key) {
  const std::vector<bool> sure = sure_sources(graph, nodes, count);
  std::vector<Node> others;
  std::ranges::copy_if(nodes, std::back_inserter(others), [&](Node node) { return !sure[node]; });

  std::vector<Source> sources;
  sources.reserve(std::min(count, nodes.size()));
  double rest = total_weight(graph, others);
  std::span<const Node> left = others;
  for (std::size_t strata = (count - (nodes.size() - others.size())) / 2; !left.empty(); --strata) {
    std::size_t size = 0;
    for (const double beyond = rest - rest / to_double(strata); size < left.size() - 2 * (strata - 1); ++size) {
      const double weight = graph.ends(left[size]).source;
      if (size >= 2 && strata > 1 && rest - weight / 2 < beyond) break;
      rest -= weight;
    }
    draw_pair(graph, left.first(size), draw(key, strata), sources);
    left = left.subspan(size);
  }
  for (const Node node : nodes) {
    if (sure[node]) sources.push_back({node, 0, graph.ends(node).source, 0});
  }
  return sources;
}

}  // namespace hyperball
