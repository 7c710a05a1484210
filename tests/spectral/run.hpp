// Calls the spectral driver for one measure.
#pragma once

#include <vector>

#include "host/spectral/scores.hpp"
#include "tests/support/arc_lists.hpp"

namespace hyperball::test {

inline std::vector<double> spectral_of(const Graph& graph, Measure measure,
                                       const SpectralOptions& spectral = {}, Context context = {},
                                       RunRecord* record = nullptr,
                                       SpectralMethods methods = SpectralMethods::all) {
  CentralityOptions options;
  options.spectral = spectral;
  context.device = Device::cpu;
  RunRecord unused;
  return spectral_columns(graph, {&measure, 1}, options, context, record != nullptr ? *record : unused, methods)
      .at(0)
      .values;
}

/// The same as for a graph that is too large for elimination.
inline std::vector<double> by_products(const Graph& graph, Measure measure,
                                       const SpectralOptions& spectral = {}, const Context& context = {},
                                       RunRecord* record = nullptr) {
  return spectral_of(graph, measure, spectral, context, record, SpectralMethods::products);
}

inline SpectralOptions with_weights(bool keep_loops = false) {
  SpectralOptions options;
  options.weighted = true;
  options.keep_loops = keep_loops;
  return options;
}

}  // namespace hyperball::test
