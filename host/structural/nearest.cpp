// Each node's nearest source. One search from all sources at once finds the distances. Then each source in turn
// claims the nodes that it reaches along shortest paths and that no earlier one has claimed.
#include <cmath>
#include <limits>
#include <queue>

#include "host/structural/job.hpp"
#include "kernels/common/portable.hpp"
#include "kernels/cpu/paths/network.hpp"

namespace hyperball::structural {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

class NearestSearch {
 public:
  explicit NearestSearch(Job& job)
      : job_(job),
        inward_(job.options.balls.direction == Direction::in),
        lists_(inward_ ? job.graph.out : job.graph.in),
        found_{std::vector(job.nodes(), no_value), std::vector(job.nodes(), no_value)} {
    const std::vector<double>& weights = (inward_ ? job.options.sources : job.options.targets).value();
    for (Node node = 0; node < job.nodes(); ++node) {
      if (weights[node] == 0) continue;
      sources_.push_back(node);
      found_.distances[node] = 0;
    }
  }

  NearestSources run() && {
    if (!job_.options.balls.lengths) {
      search_by_arcs();
      return std::move(found_);
    }
    search_by_length();
    for (const Node source : sources_) claim_for(source);
    return std::move(found_);
  }

 private:
  /// Calls `visit(next, length)`. No path passes through a zone.
  template <class Visit>
  void go_on(Node node, bool starts_here, Visit visit) {
    if (++steps_ % 4096 == 0) job_.report("nearest", steps_, std::max<std::uint64_t>(steps_, 2 * job_.nodes()));
    if (node < job_.graph.zones && !starts_here) return;
    if (!job_.options.balls.lengths) {
      for (const Node next : lists_.list(node, scratch_)) visit(next, 1);
      return;
    }
    const Csr row = lists_.slice(node, node + 1, scratch_);
    for (std::uint64_t arc = row.offsets[0]; arc < row.offsets[1]; ++arc)
      visit(row.targets[arc], row.weights[arc]);
  }

  /// The queue stays in the order of the sources, level by level, so the first to come has the claim.
  void search_by_arcs() {
    std::vector<Node> queue = sources_;
    for (const Node source : sources_) found_.sources[source] = to_double(source);
    for (std::size_t i = 0; i < queue.size(); ++i) {
      const Node node = queue[i];
      go_on(node, i < sources_.size(), [&](Node next, double) {
        if (!std::isnan(found_.distances[next])) return;
        found_.distances[next] = found_.distances[node] + 1;
        found_.sources[next] = found_.sources[node];
        queue.push_back(next);
      });
    }
  }

  void search_by_length() {
    using Entry = std::pair<double, Node>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> heap;
    const auto relax = [&](Node node, bool starts_here) {
      go_on(node, starts_here, [&](Node next, double length) {
        const double distance = found_.distances[node] + length;
        if (!(found_.distances[next] <= distance)) heap.emplace(found_.distances[next] = distance, next);
      });
    };
    for (const Node source : sources_) relax(source, true);
    while (!heap.empty()) {
      const auto [distance, node] = heap.top();
      heap.pop();
      if (distance == found_.distances[node]) relax(node, false);
    }
  }

  void claim_for(Node source) {
    if (std::isnan(found_.sources[source])) found_.sources[source] = to_double(source);
    for (std::vector<Node> stack{source}; !stack.empty();) {
      const Node node = stack.back();
      stack.pop_back();
      go_on(node, node == source, [&](Node next, double length) {
        if (!std::isnan(found_.sources[next]) ||
            found_.distances[node] + length > found_.distances[next] * cpu::tie_factor)
          return;
        found_.sources[next] = to_double(source);
        stack.push_back(next);
      });
    }
  }

  Job& job_;
  bool inward_;
  const Lists& lists_;
  NearestSources found_;
  std::vector<Node> sources_;
  ListScratch scratch_;
  std::uint64_t steps_ = 0;
};

NearestSources& nearest_sources(Job& job) {
  if (job.nearest) return *job.nearest;
  job.require(to_double(job.nodes()) * (16 + 2 * sizeof(Node)), "finding the nearest sources");
  return job.nearest.emplace(NearestSearch(job).run());
}

}  // namespace

Values nearest_distance(Job& job) {
  return {std::move(nearest_sources(job).distances),
          job.options.balls.lengths ? ColumnKind::length : ColumnKind::whole};
}

Values nearest(Job& job) { return {std::move(nearest_sources(job).sources), ColumnKind::node}; }

}  // namespace hyperball::structural
