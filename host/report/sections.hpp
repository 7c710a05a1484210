// The sections of the page that have plots. None of them grows with the graph.
#pragma once

#include <string>

#include "hyperball/distances.hpp"
#include "hyperball/report.hpp"
#include "hyperball/structure.hpp"

namespace hyperball::page {

/// What a limit on distance means, after a blank. Empty if there is no limit.
std::string limit_sentence(const BallOptions& options);

/// The distance distribution and the eccentricities. The survey's table has the column eccentricity.
std::string distance_section(const Graph& graph, const GraphInfo& info, const Survey& survey,
                             const CentralityOptions& centrality);

/// The best nodes, the frequency of scores, and the scores against the table's column degree.
std::string measure_section(const Graph& graph, const CentralityResult& found, Measure measure,
                            const ReportOptions& options);

}  // namespace hyperball::page
