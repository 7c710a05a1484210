// Betweenness, as the centrality driver calls it.
#pragma once

#include <vector>

#include "hyperball/centrality.hpp"

namespace hyperball {

/// Throws what `betweenness_table` would for a wrong option, before any long work.
void check_betweenness(const CentralityOptions& options, const Context& context = {});

/// For each radius, the column of the nodes' or the edges' betweenness and, if it is sampled, its standard
/// error. Adds a line to `record.details`.
Table betweenness_table(const Graph& graph, const CentralityOptions& options, const Context& context,
                        RunRecord& record);

}  // namespace hyperball
