// The distance measures, as functions of a node's sums over its distances.
//
// Runs are averaged sum by sum, before any division. A measure that is not linear in the sums gets the limit of
// the jackknife for many runs (the delta method), which needs their covariance and not the runs themselves.
#pragma once

#include <cmath>

#include "host/analysis/measures.hpp"

namespace hyperball::formulas {

inline double value_of(const FormulaInput& node, Sum sum) {
  return node.sums.value[static_cast<std::size_t>(sum)];
}
inline double variance_of(const FormulaInput& node, Sum sum) {
  return node.sums.variance[static_cast<std::size_t>(sum)];
}

/// (sum + offset) / divisor, or 0 if the divisor is.
inline Estimate linear(const FormulaInput& node, Sum sum, double divisor = 1, double offset = 0) {
  if (!(divisor > 0)) return {};
  return {(value_of(node, sum) + offset) / divisor, std::sqrt(variance_of(node, sum)) / divisor};
}

/// Given the derivatives of the value's logarithm by `Sum::others` and by `Sum::distance`.
inline Estimate ratio(const FormulaInput& node, double value, double by_others, double by_distance) {
  const double variance = by_others * by_others * variance_of(node, Sum::others) +
                          by_distance * by_distance * variance_of(node, Sum::distance) +
                          2 * by_others * by_distance * node.sums.covariance;
  return {value, value * std::sqrt(std::max(variance, 0.0))};
}

inline Estimate harmonic(const FormulaInput& node) {
  return linear(node, Sum::harmonic, node.normalize ? node.total - node.own : 1);
}

inline Estimate distance_sum(const FormulaInput& node) { return linear(node, Sum::distance); }

inline Estimate reach(const FormulaInput& node) {
  return linear(node, Sum::others, node.normalize ? node.total : 1, node.own);
}

inline Estimate closeness(const FormulaInput& node) {
  const double s = value_of(node, Sum::distance);
  const double others = value_of(node, Sum::others);
  if (s == 0) return {};
  if (!node.normalize) return ratio(node, 1 / s, 0, -1 / s);
  const double divisor = s * (node.total - node.own);
  return ratio(node, divisor > 0 ? others * others / divisor : 0, 2 / others, -1 / s);
}

inline Estimate lin(const FormulaInput& node) {
  const double s = value_of(node, Sum::distance);
  const double r = value_of(node, Sum::others) + node.own;
  return s == 0 ? Estimate{1, 0} : ratio(node, r * r / s, 2 / r, -1 / s);
}

inline Estimate mean_distance(const FormulaInput& node) {
  const double s = value_of(node, Sum::distance);
  const double others = value_of(node, Sum::others);
  return s == 0 ? Estimate{} : ratio(node, s / others, -1 / others, 1 / s);
}

inline Estimate effective_closeness(const FormulaInput& node) {
  return linear(node, Sum::distance, node.total);
}

inline Estimate eccentricity(const FormulaInput& node) { return {node.sums.eccentricity, 0}; }

inline Estimate discounted(const FormulaInput& node) { return linear(node, Sum::discounted); }

}  // namespace hyperball::formulas
