// Truss numbers, by peeling edges (Cohen; Kabir and Madduri).
//
// An edge belongs to its end of higher degree, and edges are numbered owner by owner. So a wave, which is in
// order, can mark a long list once and then read only the short one of each edge.
#include <numeric>

#include "host/structural/job.hpp"
#include "host/structural/peeling.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::structural {
namespace {

using EdgeNumber = std::uint32_t;

/// The graph without directions, from which edges leave.
class ShrinkingGraph {
 public:
  enum class State : std::uint8_t { present, leaving, gone };
  struct Link {
    Node to;
    EdgeNumber edge;
  };
  struct Ends {
    Node owner;
    Node other;
  };

  explicit ShrinkingGraph(Job& job) : starts_(std::size_t{job.nodes()} + 1), sizes_(job.nodes()) {
    const Buffer<Node>& degrees = job.neighbour_counts();
    std::ranges::copy(degrees, sizes_.begin());
    std::inclusive_scan(degrees.begin(), degrees.end(), starts_.begin() + 1, std::plus(), std::uint64_t{0});
    const std::uint64_t edges = starts_[job.nodes()] / 2;
    if (edges >= UINT32_MAX) throw Error("truss takes fewer than 2^32 edges");
    job.require(to_double(edges) * (2 * sizeof(Link) + sizeof(Ends) + sizeof(Node) + 9 +
                                    Peeling<EdgeNumber>::bytes_per_item) +
                    to_double(job.nodes()) * to_double(20 + 4 * thread_count()),
                "truss");
    links_ = Buffer<Link>(2 * edges);
    ends = Buffer<Ends>(edges);
    states = Buffer<State>(edges);

    const auto owns = [&](Node node, Node other) {
      return std::pair(degrees[node], node) > std::pair(degrees[other], other);
    };
    Buffer<EdgeNumber> firsts(std::size_t{job.nodes()} + 1);
    job.for_neighbours("truss", [&](Node node, std::span<const Node> list, std::size_t) {
      firsts[node + 1] =
          static_cast<EdgeNumber>(std::ranges::count_if(list, [&](Node other) { return owns(node, other); }));
      std::ranges::transform(list, &links_[starts_[node]], [](Node other) { return Link{other, 0}; });
    });
    std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
    job.for_neighbours("truss", [&](Node node, std::span<const Node> list, std::size_t) {
      EdgeNumber edge = firsts[node];
      for (std::size_t i = 0; i < list.size(); ++i) {
        if (!owns(node, list[i])) continue;
        links_[starts_[node] + i].edge = find(list[i], node)->edge = edge;
        ends[edge++] = {node, list[i]};
      }
    });
  }

  /// Sorted. It may still have edges that are gone.
  [[nodiscard]] std::span<Link> list(Node node) { return {links_.data() + starts_[node], sizes_[node]}; }
  /// Null if the list lacks it.
  [[nodiscard]] Link* find(Node node, Node other) {
    const std::span<Link> own = list(node);
    const auto found = std::ranges::lower_bound(own, other, {}, &Link::to);
    return found != own.end() && found->to == other ? &*found : nullptr;
  }
  void drop_gone_edges() {
    parallel_ranges(sizes_.size(), 512, [&](std::size_t first, std::size_t last, std::size_t) {
      for (auto node = static_cast<Node>(first); node < last; ++node) {
        const auto dropped =
            std::ranges::remove_if(list(node), [&](Link link) { return states[link.edge] == State::gone; });
        sizes_[node] -= static_cast<Node>(dropped.size());
      }
    });
  }

  Buffer<Ends> ends;
  Buffer<State> states;

 private:
  Buffer<std::uint64_t> starts_;
  Buffer<Node> sizes_;
  Buffer<Link> links_;
};

/// One thread's search for the triangles on edges.
class alignas(64) TriangleFinder {
 public:
  TriangleFinder(ShrinkingGraph& graph, Node nodes) : graph_(graph), marks_(nodes) {}

  /// Calls `visit(edge, a second, a third)` for each triangle in the lists on each of `edges`, which are in
  /// order.
  template <class Edges, class Visit>
  void visit(const Edges& edges, Visit visit) {
    for (std::size_t first = 0, last = 0; first < edges.size(); first = last) {
      const Node owner = graph_.ends[edges[first]].owner;
      std::uint64_t looks = 0;
      for (; last < edges.size() && graph_.ends[edges[last]].owner == owner; ++last)
        looks += graph_.list(graph_.ends[edges[last]].other).size();
      const std::span<const ShrinkingGraph::Link> own = graph_.list(owner);
      // A binary search costs as much as marking and unmarking about so many.
      const bool marked = own.size() <= 16 * looks;
      for (const auto link : own.first(marked ? own.size() : 0)) marks_[link.to] = link.edge + 1;
      for (std::size_t i = first; i < last; ++i) {
        const EdgeNumber edge = edges[i];
        const std::span<const ShrinkingGraph::Link> others = graph_.list(graph_.ends[edge].other);
        for (const auto link : others.first(marked ? others.size() : 0)) {
          if (marks_[link.to] != 0) visit(edge, link.edge, marks_[link.to] - 1);
        }
        for (const auto link : others.first(marked ? 0 : others.size())) {
          if (const ShrinkingGraph::Link* third = graph_.find(owner, link.to))
            visit(edge, link.edge, third->edge);
        }
      }
      for (const auto link : own.first(marked ? own.size() : 0)) marks_[link.to] = 0;
    }
  }

 private:
  ShrinkingGraph& graph_;
  Buffer<EdgeNumber> marks_;  ///< For each neighbour of the marked node, its edge plus 1.
};

/// The number of triangles that each edge still had when it left.
Buffer<Node> peel_edges(Job& job, ShrinkingGraph& graph) {
  using enum ShrinkingGraph::State;
  const std::size_t edges = graph.ends.size();
  std::vector<TriangleFinder> finders;
  finders.reserve(thread_count());
  while (finders.size() < thread_count()) finders.emplace_back(graph, job.nodes());
  Buffer<Node> counts(edges);
  parallel_ranges(edges, 1024, [&](std::size_t first, std::size_t last, std::size_t thread) {
    if (thread == 0) job.report("triangles", first, edges);
    std::vector<EdgeNumber> some(last - first);
    std::iota(some.begin(), some.end(), static_cast<EdgeNumber>(first));
    finders[thread].visit(some, [&](EdgeNumber edge, EdgeNumber, EdgeNumber) { ++counts[edge]; });
  });

  Peeling<EdgeNumber> peeling(counts);
  std::uint64_t listed = edges;
  for (std::span<const EdgeNumber> wave; !(wave = peeling.next_wave()).empty();) {
    if (const std::uint64_t left = edges - peeling.gone(); listed - left > (listed + job.nodes()) / 8) {
      graph.drop_gone_edges();
      listed = left;
    }
    for (const EdgeNumber edge : wave) graph.states[edge] = leaving;
    parallel_ranges(peeling.level() > 0 ? wave.size() : 0, 128,
                    [&](std::size_t first, std::size_t last, std::size_t thread) {
                      if (thread == 0) job.report("truss", peeling.gone() + first, edges);
                      finders[thread].visit(wave.subspan(first, last - first),
                                            [&](EdgeNumber edge, EdgeNumber second, EdgeNumber third) {
                                              // Of a triangle's edges that leave together, the first takes it
                                              // away.
                                              const auto is_taken_by = [&](EdgeNumber other) {
                                                return graph.states[other] == gone ||
                                                       (graph.states[other] == leaving && other < edge);
                                              };
                                              if (is_taken_by(second) || is_taken_by(third)) return;
                                              peeling.weaken(second, thread);
                                              peeling.weaken(third, thread);
                                            });
                    });
    for (const EdgeNumber edge : wave) graph.states[edge] = gone;
  }
  return counts;
}

}  // namespace

Values truss(Job& job) {
  ShrinkingGraph graph(job);
  std::vector<EdgeNumber> rows;
  each_edge(job.graph,
            [&](std::uint64_t, Node source, Node target) { rows.push_back(graph.find(source, target)->edge); });
  const Buffer<Node> counts = peel_edges(job, graph);
  Values column{std::vector<double>(rows.size()), ColumnKind::whole};
  std::ranges::transform(rows, column.values.begin(),
                         [&](EdgeNumber edge) { return to_double(counts[edge] + 2); });
  return column;
}

}  // namespace hyperball::structural
