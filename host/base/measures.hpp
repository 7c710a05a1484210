// Which driver a measure comes from, and whether its high or its low scores are best.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "hyperball/centrality.hpp"

namespace hyperball {

enum class Family { distance, spectral, betweenness };

struct Estimate {
  double value = 0;
  double standard_error = 0;
};

Family family(Measure measure);
std::vector<Measure> of_family(std::span<const Measure> measures, Family wanted);
/// Whether it comes from products with the matrix: a spectral measure that is no degree.
bool is_iterated(Measure measure);

struct Radius {
  double limit;        ///< Infinite for the whole graph.
  std::string suffix;  ///< Of its columns' names.

  /// Without lengths.
  [[nodiscard]] std::optional<std::uint64_t> arcs() const;
};

double greatest_distance(const BallOptions& options);
/// Those that the options list, or else one with plain names.
std::vector<Radius> radii_of(const CentralityOptions& options, double otherwise);

/// Whether a column's low values are its best ones.
bool low_is_best(std::string_view column);

}  // namespace hyperball
