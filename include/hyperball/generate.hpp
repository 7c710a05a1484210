// Graphs for tests and benchmarks. The same recipe gives the same graph on any machine and thread count.
#pragma once

#include <cstdint>
#include <string>
#include <variant>

#include "hyperball/context.hpp"
#include "hyperball/graph.hpp"

namespace hyperball {

/// Graph500's directed generator: 2^scale nodes in shuffled order, and degree * 2^scale draws of an arc.
struct Kronecker {
  unsigned scale = 16;
  std::uint64_t degree = 16;
  std::uint64_t seed = 0;
};

/// An undirected square grid.
struct Grid {
  std::uint64_t side = 100;
};

/// Two cliques, and a one-way path that all of the first enters and that leads to all of the second.
struct Barbell {
  std::uint64_t clique = 260;
  std::uint64_t path = 10;
};

using Recipe = std::variant<Kronecker, Grid, Barbell>;

/// Like the hosts of a large crawl, in shuffled order: 31 arcs a node, heavy-tailed degrees both ways, and 76%
/// sinks, about half of which have one arc. It is no `Recipe`, so that code which visits those stays complete.
struct HostGraph {
  explicit HostGraph(std::uint64_t node_count, std::uint64_t graph_seed = 0)
      : nodes(node_count), seed(graph_seed) {}

  std::uint64_t nodes;
  std::uint64_t seed;
};

Graph generate(const Recipe& recipe, const Context& context = {});
Graph generate(const HostGraph& recipe, const Context& context = {});

/// Writes the graph as `save_graph` would. A stored graph (.hbg) is built within the memory budget.
void generate_file(const Recipe& recipe, const std::string& path, const std::string& format = {},
                   const Context& context = {});
void generate_file(const HostGraph& recipe, const std::string& path, const std::string& format = {},
                   const Context& context = {});

}  // namespace hyperball
