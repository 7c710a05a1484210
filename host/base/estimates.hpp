// What the families of measures hand back: numbers, perhaps with their standard errors, within a radius.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace hyperball {

struct Estimate {
  double value = 0;
  double standard_error = 0;
};

/// One measure for each node or edge.
struct Estimates {
  Estimates(std::size_t rows, bool with_errors) : values(rows) {
    if (with_errors) errors.emplace(rows);
  }

  void set(std::size_t row, Estimate estimate) {
    values[row] = estimate.value;
    if (errors) (*errors)[row] = estimate.standard_error;
  }

  std::vector<double> values;
  std::optional<std::vector<double>> errors;
};

/// A radius as a number of arcs; absent if it is no limit.
inline std::optional<std::uint64_t> arcs_within(double radius) {
  return radius < 0x1p63 ? std::optional(static_cast<std::uint64_t>(radius)) : std::nullopt;
}

}  // namespace hyperball
