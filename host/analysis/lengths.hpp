// What the analyses by length share: their checks, when they are exact, and their runs.
#pragma once

#include <functional>

#include "host/engine/request.hpp"
#include "hyperball/graph.hpp"

namespace hyperball {

/// Throws if the graph has no lengths or the machine cannot serve, and names the options that do not apply.
void check_lengths(const Graph& graph, const BallOptions& options, const Context& context);

/// For distances by arcs in a graph with zones, which the counters cannot heed.
Graph with_unit_lengths(const Graph& graph);

/// The sources of a run, or 0 if the answer is to be exact.
std::uint32_t sampled_sources(const Graph& graph, const BallRequest& request, double radius);

/// Calls `add_run` as often as the options ask. From two runs on, returns what `gauge` shows in the end.
std::optional<double> add_runs(const BallOptions& options, const std::function<void(std::uint32_t)>& add_run,
                               const std::function<double()>& gauge, const Context& context);

/// An estimate takes the place of an exact part of the same analysis.
void record_searches(std::uint32_t sources, std::uint32_t runs, RunRecord& record);

}  // namespace hyperball
