#include "tests/support/arc_lists.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <memory>
#include <set>
#include <sstream>
#include <utility>

#include "host/graph/graph_data.hpp"
#include "kernels/common/random.hpp"

namespace hyperball::test {
namespace {

class HiddenLists final : public PackedLists {
 public:
  explicit HiddenLists(Lists plain) : plain_(std::move(plain)) {}

  [[nodiscard]] std::uint64_t degree(Node node) const override { return plain_.degree(node); }
  [[nodiscard]] std::uint64_t arcs_before(Node node) const override { return plain_.arcs_before(node); }
  void decode(std::span<const Node> nodes, std::uint64_t* offsets, std::vector<Node>& targets) const override {
    ListScratch unused;
    targets.clear();
    *offsets = 0;
    for (const Node node : nodes) {
      const std::span<const Node> list = plain_.list(node, unused);
      targets.insert(targets.end(), list.begin(), list.end());
      *++offsets = targets.size();
    }
  }

 private:
  Lists plain_;
};

}  // namespace

void ArcGraph::add_edge(Node a, Node b, double weight) {
  directed = false;
  arcs.push_back({a, b, weight});
  if (a != b) arcs.push_back({b, a, weight});
}

Graph ArcGraph::build() const {
  std::vector<Node> sources;
  std::vector<Node> targets;
  std::vector<double> weights;
  for (const WeightedArc& arc : arcs) {
    if (!directed && arc.source > arc.target) continue;
    sources.push_back(arc.source);
    targets.push_back(arc.target);
    weights.push_back(arc.weight);
  }
  return Graph::from_arcs(nodes, sources, targets, directed, weights);
}

ArcGraph arcs_from_text(const std::string& text, Node nodes) {
  ArcGraph graph{nodes, {}};
  std::istringstream words(text);
  char kind = 0;
  for (Node a = 0, b = 0; words >> a >> kind >> b;) {
    graph.nodes = std::max({graph.nodes, a + 1, b + 1});
    if (kind == '-') {
      graph.add_edge(a, b);
    } else {
      graph.arcs.push_back({a, b});
    }
  }
  return graph;
}

ArcGraph uniform_arcs(Node nodes, std::uint64_t draws, std::uint64_t seed, bool directed) {
  ArcGraph graph{nodes, {}, directed};
  std::set<std::pair<Node, Node>> drawn;
  for (std::uint64_t i = 0; i < draws; ++i) {
    const std::uint64_t key = draw(mix(seed), i);
    const auto a = static_cast<Node>(draw(key, 0) % nodes);
    const auto b = static_cast<Node>(draw(key, 1) % (1 + draw(key, 2) % nodes));
    const double weight = 0.5 + static_cast<double>(draw(key, 3) % 1000) / 500;
    if (!drawn.insert({a, b}).second) continue;
    if (directed) {
      graph.arcs.push_back({a, b, weight});
    } else {
      drawn.insert({b, a});
      graph.add_edge(a, b, weight);
    }
  }
  return graph;
}

ArcGraph twin_arcs(Node classes, Node crowd, std::uint64_t seed, bool directed) {
  std::uint64_t draws = 0;
  const auto below = [&](std::uint64_t bound) { return static_cast<Node>(draw(seed, draws++) % bound); };
  std::vector<Node> first{0};
  for (Node c = 0; c < classes; ++c) first.push_back(first.back() + 1 + below(4) + (c == 1 ? crowd : 0));
  ArcGraph graph{first.back(), {}, directed};
  std::set<std::pair<Node, Node>> arcs;
  const auto link = [&](Node source, Node c) {
    for (Node target = first[c]; target < first[c + 1]; ++target) {
      if (source != target) arcs.emplace(source, target);
      if (source != target && !directed) arcs.emplace(target, source);
    }
  };
  for (Node c = 0; c < classes; ++c) {
    for (Node own = first[c]; c % 5 == 0 && own < first[c + 1]; ++own) link(own, c);
    for (Node links = c == 1 ? 1 : below(directed ? 4 : 2); links > 0; --links) {
      const Node other = (c + 1 + below(classes - 1)) % classes;
      const Node one = first[other] + below(first[other + 1] - first[other]);
      // In an undirected graph only whole classes keep their twins.
      for (Node source = first[other]; source < first[other + 1]; ++source) {
        if (!directed || source == one) link(source, c);
      }
    }
  }
  for (const auto& [source, target] : arcs)
    graph.arcs.push_back({static_cast<Node>(shuffled(source, graph.nodes, seed)),
                          static_cast<Node>(shuffled(target, graph.nodes, seed))});
  return graph;
}

Graph with_packed_lists(const Graph& graph) {
  auto data = std::make_shared<GraphData>(graph.data());
  for (Lists* lists : {&data->in, &data->out}) {
    *lists = Lists(lists->nodes(), std::make_shared<HiddenLists>(*lists), lists->csr().weights);
  }
  return Graph(data);
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (a.size() != b.size()) return infinity;
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double difference = std::abs(a[i] - b[i]);
    if (std::isnan(difference)) return infinity;
    largest = std::max(largest, difference);
  }
  return largest;
}

}  // namespace hyperball::test
