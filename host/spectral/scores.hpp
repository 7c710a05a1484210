// Runs spectral measures one after another, in the memory and on the devices that they share.
#pragma once

#include "host/spectral/job.hpp"
#include "hyperball/graph.hpp"

namespace hyperball::spectral {

struct Solver {
  Vector (*solve)(Job&);
  unsigned vectors;         ///< That it holds at its peak.
  unsigned directions = 1;  ///< Of the matrix that it multiplies by.
};

struct Task {
  std::string_view name;
  Solver solver;
};

// These throw for a wrong option, weight or preference, before any long work.
void check_options(const SpectralOptions& options);
/// Returns the largest weight that the matrix has.
double check_inputs(const Graph& graph, const SpectralOptions& options);

/// With `products`, a small graph is treated as a large one would be.
enum class Methods { all, products };

/// Each task's score for each node. Sets `record.device` if it used a GPU, and adds a line for each task to
/// `record.details`.
std::vector<std::vector<double>> scores(const Graph& graph, std::span<const Task> tasks,
                                        const SpectralOptions& options, const Context& context,
                                        RunRecord& record, Methods methods = Methods::all);

}  // namespace hyperball::spectral
