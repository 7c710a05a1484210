// What the spectral measures of one call share, and the function that computes each of them.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "host/base/gpus.hpp"
#include "host/graph/graph_data.hpp"
#include "host/spectral/space.hpp"
#include "hyperball/measures.hpp"

namespace hyperball::spectral {

struct Hits {
  Vector hub;
  Vector authority;
};

struct Job {
  const GraphData& graph;
  const SpectralOptions& options;
  const Context& context;
  RunRecord& record;
  std::vector<GpuInfo> gpus;
  std::uint64_t spare_bytes = 0;        ///< What the products on the CPU may take to be faster.
  std::uint64_t elimination_bytes = 0;  ///< What elimination may take; the same on every rank.
  double largest_weight = 1;            ///< Among the arcs and loops that count; 0 if there is none.
  Hits hits{};                          ///< Both come at once, and the second waits here.

  [[nodiscard]] std::size_t nodes() const { return graph.in.nodes(); }
  [[nodiscard]] std::span<const Loop> loops() const {
    return options.keep_loops ? std::span<const Loop>(graph.loops) : std::span<const Loop>();
  }
  [[nodiscard]] double weight(const Loop& loop) const { return options.weighted ? loop.weight : 1; }

  /// Reports that the bound on the error has come down to `bound` after `steps` steps.
  void progress(std::string_view measure, std::uint64_t steps, double bound) const;
  /// Reports step number `step` of those that `--iterations` asks for.
  void plain_progress(std::string_view measure, std::uint64_t step) const;
};

/// Distinct neighbours in `lists`, the node itself included if its loop is kept.
Vector degrees(const Job& job, const Lists& lists);

// Each of these adds a line to the job's record.

Vector pagerank(Job& job);
Vector linerank(Job& job);
Vector eigenvector(Job& job);
Vector katz(Job& job);
Vector hub(Job& job);
Vector authority(Job& job);

}  // namespace hyperball::spectral
