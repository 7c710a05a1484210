// Runs Brandes's algorithm one source at a time, by length or by arcs, for nodes or for edges.
#pragma once

#include <deque>
#include <variant>

#include "host/betweenness/searches.hpp"
#include "host/paths/length_graph.hpp"
#include "kernels/cpu/paths/brandes_lengths.hpp"
#include "kernels/cpu/paths/brandes_voids.hpp"

namespace hyperball {

/// The arcs in the order of the lists; an undirected edge once, from its lower end.
struct Edges {
  explicit Edges(const GraphData& graph);

  std::vector<Node> sources;
  std::vector<Node> targets;
};

class LengthSearches final : public Searches {
 public:
  /// The totals are of `edges` if that is not null, and otherwise of the nodes.
  LengthSearches(const GraphData& graph, bool lengths, const Edges* edges, std::vector<double> radii,
                 bool squares, const Context& context);

  void add(std::span<const Node> nodes, const Report& report) override;
  [[nodiscard]] const DependencySums& totals(std::size_t radius) const override { return totals_[radius]; }

 private:
  struct Worker {
    std::variant<cpu::LengthBrandes, cpu::VoidBrandes> brandes;
    std::vector<DependencySums> totals;  ///< By the network's numbers of nodes or links.
  };

  void check_void_arcs(const Labels& labels, const Context& context) const;

  LengthGraph graph_;
  cpu::Ties ties_;
  std::vector<double> radii_;
  std::vector<std::uint64_t> item_of_;  ///< For each of those numbers.
  std::deque<Worker> workers_;
  std::vector<DependencySums> totals_;
  std::uint64_t finished_ = 0;
};

}  // namespace hyperball
