#include "host/paths/remoteness.hpp"

#include "kernels/common/parallel.hpp"

namespace hyperball {
namespace {

/// The mean square of a ball's distances over their squared mean. It is 1.2 in a plane.
constexpr double lopsided_from = 4;

}  // namespace

void Remoteness::add_bases(std::span<const Node> bases) {
  std::vector<cpu::Dijkstra> dijkstras =
      make_dijkstras(sums_.graph.nodes(), std::min(bases.size(), thread_count()));
  for (std::size_t done = 0; done < bases.size(); done += dijkstras.size()) {
    sums_.context.progress({"looking for remote nodes", 0, {}, to_double(done) / to_double(bases.size()), {}});
    const std::size_t count = std::min(dijkstras.size(), bases.size() - done);
    parallel_tasks(count, [&](std::size_t i, std::size_t) {
      dijkstras[i].search(sums_.graph.predecessors(), bases[done + i]);
    });
    for (const cpu::Dijkstra& dijkstra : std::span(dijkstras).first(count)) {
      ++bases_;
      settled_ += dijkstra.settled().size();
      double weight = 0;
      double sum = 0;
      for (const Node node : dijkstra.settled()) {
        weight += sums_.weight(node);
        sum += sums_.weight(node) * dijkstra.distances()[node];
      }
      if (sum == 0 || weight < small_ball * sums_.total_weight) continue;
      double squared_shares = 0;
      for (const Node node : dijkstra.settled()) {
        const double share = dijkstra.distances()[node] / sum;
        squares_[node] += share * share;
        squared_shares += sums_.weight(node) * share * share;
      }
      lopsided_ = lopsided_ || squared_shares * weight > lopsided_from;
    }
  }
}

}  // namespace hyperball
