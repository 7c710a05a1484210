// Scores for the nodes of a graph.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hyperball/balls.hpp"
#include "hyperball/choices.hpp"
#include "hyperball/context.hpp"
#include "hyperball/graph.hpp"
#include "hyperball/measures.hpp"
#include "hyperball/table.hpp"

namespace hyperball {

struct CentralityResult {
  /// A column for each measure. An estimate with a standard error is followed by NAME_se.
  Table table;
  RunRecord record;
};

CentralityResult centrality(const Graph& graph, const CentralityOptions& options = {},
                            const Context& context = {});

/// The `count` best rows by a column, best first; ties keep their order. Low values are the best ones for
/// distance_sum, mean_distance, effective_closeness and eccentricity, where 0 (nothing in reach) comes last.
/// By nearest_distance, nearest or a component, rows ascend from 0, and empty ones come last.
Table best_rows(const Table& table, std::string_view column, std::uint64_t count);

/// How many rows have each score: the columns from and to, then a count for each column but the standard
/// errors. There is a bin for 0, and then ten for each power of ten; `from` belongs to a bin and `to` does not.
Table histogram(const Table& table);

/// Throws the `UsageError` that `centrality` would for options that are wrong on any graph.
void check(const CentralityOptions& options);

}  // namespace hyperball
