#include "kernels/cpu/brandes/lane_distances.hpp"

#include <limits>
#include <numeric>

namespace hyperball::cpu {

constexpr double no_distance = std::numeric_limits<double>::quiet_NaN();

LaneDistances::LaneDistances(Node nodes, std::size_t lanes)
    : lanes_(lanes), rows_(nodes * lanes), is_reached_(nodes) {
  std::ranges::fill(rows_, no_distance);
}

double LaneDistances::bytes(Node nodes, std::size_t lanes) {
  return to_double(nodes) * to_double(lanes * sizeof(double) + 2 * sizeof(Node)) + Dijkstra::bytes(nodes);
}

void LaneDistances::clear() {
  for (const Node node : reached_) std::fill_n(&rows_[node * lanes_], lanes_, no_distance);
  reached_.clear();
}

void LaneDistances::fill(const Network& network, std::span<const Source> sources, double radius) {
  clear();
  Dijkstra& dijkstra = dijkstra_ ? *dijkstra_ : dijkstra_.emplace(network.nodes());
  for (std::size_t i = 0; i < sources.size(); ++i) {
    dijkstra.search(network, sources[i].node, radius, [](Node, double) { return true; });
    const auto note = [&, lane = lane_of_source(i, lanes_)](Node node) {
      rows_[node * lanes_ + lane] = dijkstra.distances()[node];
      if (is_reached_[node]) return;
      is_reached_[node] = true;
      reached_.push_back(node);
    };
    // The rows are quicker to reach in their own order.
    if (dijkstra.settled().size() > network.nodes() / 8) {
      for (Node node = 0; node < network.nodes(); ++node) {
        if (dijkstra.distances()[node] < unreached) note(node);
      }
    } else {
      std::ranges::for_each(dijkstra.settled(), note);
    }
  }
  for (const Node node : reached_) is_reached_[node] = false;
}

void LaneDistances::fill(const Hierarchy& hierarchy, Stretch nodes, Simd simd, std::span<const Source> sources,
                         double radius) {
  if (reached_.size() != nodes.last - nodes.first || reached_.front() != nodes.first) {
    clear();
    reached_.resize(nodes.last - nodes.first);
    std::iota(reached_.begin(), reached_.end(), nodes.first);
  }
  Phast<double>& sweep = sweep_ ? *sweep_ : sweep_.emplace(hierarchy, 1, simd);
  sweep.start(nodes_of(sources), Heading::forward, nodes);
  const double limit = std::min(radius * tie_factor, std::numeric_limits<double>::max());
  const std::size_t pairs = lanes_ / 2;
  while (const std::optional<SweptNodes<double>> block = sweep.next()) {
    for (std::size_t i = 0; i < block->nodes.size(); ++i) {
      for (std::size_t half = 0; half < 2; ++half) {
        const double* const from = &block->row(i)[lane_of<double>(half)];
        std::transform(from, from + pairs, &rows_[block->nodes[i] * lanes_ + half * pairs],
                       [&](double distance) { return distance <= limit ? distance : no_distance; });
      }
    }
  }
}

}  // namespace hyperball::cpu
