// Eccentricities, the diameter and the radius, from a lower and an upper bound for each node and chosen
// searches.
#pragma once

#include <array>

#include "host/graph/breadth_first.hpp"
#include "host/paths/length_graph.hpp"

namespace hyperball {

class Eccentricities {
 public:
  /// Exact searches that tell nothing about other nodes, but may be much cheaper in bulk.
  struct Bulk {
    std::function<double(std::uint64_t, double)> cost;  ///< In searches, by the nodes and the diameter.
    std::function<std::vector<double>(std::span<const Node>)> search;
  };
  struct Extreme {
    double value = 0;  ///< If not exact, the diameter is at least this and the radius at most.
    bool exact = false;
  };

  /// Distances are by length if `lengths` is not null. No eccentricity is reported above `cap`. The arguments
  /// must outlive this object.
  Eccentricities(const BallGraph& graph, const LengthGraph* lengths, double cap, Bulk bulk,
                 const Context& context);
  static double bytes(Node nodes);

  /// Takes in lower bounds that were found another way.
  void raise(std::span<const double> lower_bounds);
  // Each searches until it knows the answer, or until `budget` searches have been made in all.
  void settle_extremes(std::uint64_t budget);
  /// Returns how many nodes are left with only a lower bound.
  std::uint64_t settle_all(std::uint64_t budget);

  [[nodiscard]] Extreme diameter() const;
  /// Within the largest strong component, or all that tie for that.
  [[nodiscard]] Extreme radius() const;
  [[nodiscard]] std::vector<Node> core() const;  ///< Their nodes.
  [[nodiscard]] double greatest_upper_bound() const;
  [[nodiscard]] std::vector<double> lower_bounds() const;
  [[nodiscard]] std::uint64_t searches() const { return searches_; }

 private:
  struct Reached {
    Node node;
    double distance;
  };
  struct Search {
    Node source = 0;
    bool own = true;  ///< Whether it finds the source's own ball, or else the balls that the source is in.
    std::vector<Reached> reached;
  };

  void find_components();
  void search_components(const Lists& lists, std::vector<double>& distances) const;
  void search_islands(std::vector<Node> open);
  [[nodiscard]] std::array<Node, 2> telling_nodes(std::span<const Node> open) const;
  void spread_upper_bounds(std::vector<double>& upper, const std::vector<bool>& ignored);
  void search(Search& job, std::size_t thread);
  void learn(const Search& job);
  void take_centre(const Search& own, const Search& other_way);
  void bound_by_fringe();
  void search_from(std::span<const Node> sources);
  [[nodiscard]] bool is_open(Node node) const;
  [[nodiscard]] std::vector<Node> open_nodes(bool all) const;
  std::uint64_t settle(bool all, std::uint64_t budget);

  const BallGraph& graph_;
  const LengthGraph* lengths_;
  double cap_;
  Bulk bulk_;
  const Context& context_;
  bool directed_;
  std::uint64_t searches_ = 0;
  std::vector<double> lower_;
  std::vector<double> upper_;

  std::vector<Node> pivot_;  ///< The best connected node of each node's strong component.
  std::vector<Node>
      sinks_first_;  ///< Each component's nodes, after those of all that a search from it reaches.
  std::vector<double> from_pivot_;
  std::vector<double> to_pivot_;
  std::vector<bool> in_largest_;     ///< Whether no strong component is larger than that of a node.
  Buffer<Node> island_;              ///< Names its weak component.
  Node core_ = 0;                    ///< The pivot of the largest.
  std::vector<double> beyond_core_;  ///< Bounds the distance to the nodes that the core's ball lacks.

  // The most central node of the core that has been searched: its ball, the furthest last and without those
  // that have been searched from the other way, and the distances to it.
  double central_ = cpu::unreached;
  std::vector<Reached> fringe_;
  std::vector<double> to_centre_;

  std::vector<Node> far_ends_;  ///< Of the last searches.
  std::vector<bool> searched_;
  std::vector<bool> used_as_end_;  ///< Whether every lower bound has heard of the distance to a node.
  std::vector<cpu::Dijkstra> dijkstras_;
  std::vector<BreadthFirst> by_arcs_;  ///< One for each thread that searches.
  std::vector<Search> jobs_;
};

}  // namespace hyperball
