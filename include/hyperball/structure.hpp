// Counts, degrees and components of a graph.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "hyperball/context.hpp"
#include "hyperball/graph.hpp"

namespace hyperball {

struct GraphInfo {
  std::uint64_t nodes = 0;
  std::uint64_t arcs = 0;
  bool directed = true;
  std::uint64_t self_loops = 0;     ///< Dropped when the graph was read.
  std::uint64_t repeated_arcs = 0;  ///< Merged when the graph was read.
  std::uint64_t sinks = 0;          ///< Nodes without an outgoing arc, isolated ones included.
  std::uint64_t isolated = 0;
  std::uint64_t max_in_degree = 0;
  std::uint64_t max_out_degree = 0;
  std::uint64_t weak_components = 0;
  std::uint64_t largest_weak = 0;  ///< In nodes.
  std::uint64_t strong_components = 0;
  std::uint64_t largest_strong = 0;
  /// For a graph from a table, unless that is plain columns of integers: what was made of it.
  std::optional<std::string> read_as = std::nullopt;

  [[nodiscard]] double mean_degree() const {
    return nodes > 0 ? static_cast<double>(arcs) / static_cast<double>(nodes) : 0;
  }
};

GraphInfo info(const Graph& graph, const Context& context = {});

enum class Component { all, largest_weak, largest_strong };

/// The subgraph on one component, with its labels and weights. Ties go to the one with the first node.
Graph restrict_to(const Graph& graph, Component component, const Context& context = {});

}  // namespace hyperball
