// When an estimate of betweenness has enough sources for `error` and `refine`.
#pragma once

#include <string>

#include "host/base/estimates.hpp"
#include "hyperball/measures.hpp"

namespace hyperball {

struct SampleGoal {
  /// The fewest before the goal is tested. Fewer would say too little of their own error.
  static constexpr std::uint64_t first_sources = 256;

  /// Takes the options that apply. Without `samples`, none does beside another measure.
  explicit SampleGoal(const CentralityOptions& options);

  /// How many times as many sources it seems to take to meet the goal; 1 if it is met, or cannot be. `scores`
  /// are those of the rows that the table may have.
  [[nodiscard]] double growth(const Estimates& scores) const;
  /// The mean relative standard error of the best rows, without those that are known to score 0.
  [[nodiscard]] double error_of(const Estimates& scores) const;
  /// Whether the best rows are apart from the rest, or which places are tied and why sampling has stopped.
  [[nodiscard]] std::string verdict(const Estimates& scores) const;
  [[nodiscard]] bool are_apart(const Estimates& scores) const;

  std::optional<double> error;
  bool refine = false;
  std::uint64_t top;
};

}  // namespace hyperball
