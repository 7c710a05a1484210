// What the families of measures hand back: numbers, perhaps with their standard errors, within a radius.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace hyperball {

struct Estimate {
  double value = 0;
  double standard_error = 0;
};

/// One measure for each node or edge.
struct Estimates {
  Estimates(std::size_t count, bool with_errors) : values(count) {
    if (with_errors) errors.emplace(count);
  }

  void set(std::size_t row, Estimate estimate) {
    values[row] = estimate.value;
    if (errors) (*errors)[row] = estimate.standard_error;
  }

  [[nodiscard]] double error(std::size_t row) const { return errors ? (*errors)[row] : 0; }
  /// These of them, in this order.
  [[nodiscard]] Estimates rows(std::span<const std::size_t> kept) const;

  std::vector<double> values;
  std::optional<std::vector<double>> errors;
};

/// Replaces each estimate by `own` times itself plus `theirs` times the other, from which it is independent.
/// Where `places` is not empty, it has the other's item for each.
void blend(Estimates& estimates, double own, const Estimates& others, double theirs,
           std::span<const std::uint64_t> places = {});

/// The positions of the `count` best scores, best first; ties keep their order. Where low scores are best, 0
/// comes last.
std::vector<std::size_t> best_positions(std::span<const double> scores, bool low_is_best, std::uint64_t count);

/// A radius as a number of arcs; absent if it is no limit.
inline std::optional<std::uint64_t> arcs_within(double radius) {
  return radius < 0x1p63 ? std::optional(static_cast<std::uint64_t>(radius)) : std::nullopt;
}

}  // namespace hyperball
