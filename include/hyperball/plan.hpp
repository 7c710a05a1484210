// How a ball-growing job would fit the memory that it has, worked out before anything is allocated.
#pragma once

#include <cstdint>
#include <string>

#include "hyperball/centrality.hpp"
#include "hyperball/context.hpp"
#include "hyperball/graph.hpp"

namespace hyperball {

struct GraphSize {
  std::uint64_t nodes = 0;
  std::uint64_t arcs = 0;
  std::uint64_t sinks = 0;     ///< Nodes whose counters nobody reads, isolated ones included.
  std::uint64_t isolated = 0;  ///< These need no counter.
  std::uint64_t bytes = 0;     ///< The memory that the graph holds. A stored graph is mapped and holds none.
};

GraphSize size_of(const Graph& graph, Direction direction = Direction::in);

/// What the ranks of a cluster, or several GPUs, share out: whole runs and batches, or the nodes of each.
enum class Split { none, passes, nodes };
std::string_view name(Split split);

struct Plan {
  CounterType counter = CounterType::deck;
  std::uint32_t registers = 0;  ///< For exact, the sources in a batch.
  std::uint32_t runs = 1;
  bool narrowed = false;  ///< Whether rows are narrower than the default, to fit.
  bool spill = false;     ///< Whether one generation of rows is kept, with changed rows and the scores on disk.
  std::string device = "cpu";
  std::uint64_t memory_bytes = 0;
  std::uint64_t budget_bytes = 0;
  std::uint64_t scratch_bytes = 0;  ///< At most.
  double expected_error = 0;
  bool sink_rows = true;  ///< If not, most sinks merge their predecessors anew, with the same scores.
  Split split = Split::none;

  /// "deck, 128 registers, 4 runs, 97 MiB of 128 MiB"
  [[nodiscard]] std::string describe() const;
};

/// The plan for the distance measures among `options.measures`; with none, that for `distances`.
/// Throws `Error`, with the least memory that would do, if nothing fits.
Plan plan(const GraphSize& size, const CentralityOptions& options = {}, const Context& context = {});
/// The same for a graph at hand. In a cluster, that shows how well the order of its nodes suits a split by
/// nodes.
Plan plan_for(const Graph& graph, const CentralityOptions& options = {}, const Context& context = {});

}  // namespace hyperball
