// What a `Graph` holds.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "host/graph/labels.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

/// A self-loop, set aside for `--keep-loops`. Repeats are merged as for any arc.
struct Loop {
  Node node = 0;
  double weight = 1;
};

/// What a file with types held its ids as. Results keep that, so that they join onto it.
enum class IdType : std::uint8_t { unstated, text, uuid };

/// How a graph was read; empty for one that came from no file.
struct Provenance {
  std::string format;
  std::string reading;         ///< Of a table.
  bool plain = false;          ///< Whether that left no choice.
  std::uint64_t checksum = 0;  ///< Of a stored graph.
  IdType ids = IdType::unstated;
  std::string values;  ///< Where the weights or lengths stood, if that has a name: "column 'metres'".

  [[nodiscard]] std::string describe() const { return reading.empty() ? format : format + ", " + reading; }
};

struct GraphData {
  Lists out;  ///< Successors. Both directions have weights or neither has.
  Lists in;   ///< Predecessors. In an undirected graph, the same storage as `out`.
  bool directed = true;
  bool lengths = false;  ///< Whether the weights of repeated arcs gave way to the least, and were not added.
  Labels labels;
  std::vector<Loop> loops;  ///< In node order.
  std::uint64_t self_loops = 0;
  std::uint64_t repeated_arcs = 0;
  Node zones = 0;  ///< A path may start or end at one of the first so many nodes, but not pass through it.
  Provenance provenance;
  bool gpu_has_failed = false;  ///< While it built these lists. Left to choose, jobs then stay on the CPU.

  /// The memory that the graph holds, apart from mapped files.
  [[nodiscard]] std::uint64_t bytes() const {
    return out.bytes() + (directed ? in.bytes() : 0) + labels.bytes() + loops.size() * sizeof(Loop);
  }
};

/// Each throws if repeated arcs were merged in the other way.
void require_lengths(const GraphData& graph);
void require_weights(const GraphData& graph);

}  // namespace hyperball
