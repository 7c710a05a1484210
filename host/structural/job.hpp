// What the structural measures of one table are given, and the work that they share.
#pragma once

#include <optional>

#include "host/base/pacer.hpp"
#include "host/graph/edges.hpp"
#include "hyperball/measures.hpp"
#include "hyperball/table.hpp"
#include "kernels/common/buffer.hpp"
#include "kernels/common/parallel.hpp"

namespace hyperball::structural {

/// For each node. Both are NaN where no source reaches it.
struct NearestSources {
  std::vector<double> distances;
  std::vector<double> sources;
};

class Job {
 public:
  /// The arguments must outlive this object.
  Job(const GraphData& its_graph, const CentralityOptions& its_options, const Context& its_context)
      : graph(its_graph),
        options(its_options),
        context(its_context),
        neighbours(thread_count(), Neighbours(graph)) {}

  [[nodiscard]] Node nodes() const { return graph.out.nodes(); }
  /// Throws unless memory holds the graph, the columns so far and so many bytes more.
  void require(double bytes, std::string_view what) const;
  /// Calls `visit(node, its neighbours, thread)` in parallel, and reports the progress.
  template <class Visit>
  void for_neighbours(std::string_view phase, Visit visit) {
    parallel_ranges(nodes(), 512, [&](std::size_t first, std::size_t last, std::size_t thread) {
      if (thread == 0) report(phase, first, nodes());
      for (auto node = static_cast<Node>(first); node < last; ++node)
        visit(node, neighbours[thread].of(node), thread);
    });
  }
  /// On the calling thread, as often as may be.
  void report(std::string_view phase, std::uint64_t done, std::uint64_t all);
  /// The number of each node's neighbours, without directions.
  const Buffer<Node>& neighbour_counts();

  const GraphData& graph;
  const CentralityOptions& options;
  const Context& context;
  std::vector<Neighbours> neighbours;  ///< By thread.
  double column_bytes = 0;
  // Each serves two measures.
  std::optional<std::vector<double>> triangles;
  std::optional<NearestSources> nearest;

 private:
  Buffer<Node> neighbour_counts_;
  Pacer pacer_;
};

struct Values {
  std::vector<double> values;
  ColumnKind kind = ColumnKind::real;
};

// docs/measures.md defines these.

Values degree(Job& job);
Values in_degree(Job& job);
Values out_degree(Job& job);
Values strength(Job& job);
Values weak_component(Job& job);
Values strong_component(Job& job);
Values core(Job& job);
Values triangles(Job& job);
Values clustering(Job& job);
/// In the order of `each_edge`.
Values truss(Job& job);
Values nearest_distance(Job& job);
Values nearest(Job& job);

}  // namespace hyperball::structural
