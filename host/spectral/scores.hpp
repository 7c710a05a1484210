// Degrees and spectral measures, as the centrality driver calls them.
#pragma once

#include <span>
#include <vector>

#include "hyperball/centrality.hpp"

namespace hyperball {

// These throw what `spectral_columns` would, before any long work: for an option, a weight or a preference.
void check_spectral_options(const SpectralOptions& options);
void check_spectral(const Graph& graph, std::span<const Measure> measures, const CentralityOptions& options);

/// With `products`, a small graph is treated as a large one would be.
enum class SpectralMethods { all, products };

/// A column for each of `measures`, which are degrees and spectral measures. Sets `record.device` if it used a
/// GPU, and adds a line for each iterated measure to `record.details`.
std::vector<Column> spectral_columns(const Graph& graph, std::span<const Measure> measures,
                                     const CentralityOptions& options, const Context& context,
                                     RunRecord& record, SpectralMethods methods = SpectralMethods::all);

}  // namespace hyperball
