// Betweenness, as the centrality driver calls it.
#pragma once

#include <vector>

#include "hyperball/centrality.hpp"

namespace hyperball {

/// Throws what `betweenness_columns` would for a wrong option, before any long work.
void check_betweenness(const CentralityOptions& options, const Context& context = {});

/// The column betweenness and, if it is sampled, betweenness_se. Adds a line to `record.details`.
std::vector<Column> betweenness_columns(const Graph& graph, const CentralityOptions& options,
                                        const Context& context, RunRecord& record);

}  // namespace hyperball
