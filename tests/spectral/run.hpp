// Calls the spectral driver for one measure.
#pragma once

#include <vector>

#include "host/analysis/measures.hpp"
#include "hyperball/centrality.hpp"
#include "tests/support/arc_lists.hpp"

namespace hyperball::test {

inline std::vector<double> spectral_of(const Graph& graph, Measure measure,
                                       const SpectralOptions& settings = {}, Context context = {},
                                       RunRecord* record = nullptr,
                                       spectral::Methods methods = spectral::Methods::all) {
  context.device = Device::cpu;
  const auto* solver = std::get_if<spectral::Solver>(&facts(measure).method);
  if (solver == nullptr) {
    CentralityOptions options;
    options.measures = {measure};
    options.spectral = settings;
    return centrality(graph, options, context).table.columns.at(0).values;
  }
  RunRecord unused;
  const spectral::Task task{name(measure), *solver};
  return spectral::scores(graph, {&task, 1}, settings, context, record != nullptr ? *record : unused, methods)
      .at(0);
}

/// The same as for a graph that is too large for elimination.
inline std::vector<double> by_products(const Graph& graph, Measure measure,
                                       const SpectralOptions& settings = {}, const Context& context = {},
                                       RunRecord* record = nullptr) {
  return spectral_of(graph, measure, settings, context, record, spectral::Methods::products);
}

inline SpectralOptions with_weights(bool keep_loops = false) {
  SpectralOptions options;
  options.weighted = true;
  options.keep_loops = keep_loops;
  return options;
}

}  // namespace hyperball::test
