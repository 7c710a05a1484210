// The sums over distances that every distance measure is made of.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "kernels/balls/scores.hpp"

namespace hyperball {

/// Over the other nodes in reach: 1/d, d, 1 and f(d).
enum class Sum { harmonic, distance, others, discounted };

struct SumSet;

/// One node's sums, indexed by `Sum`.
struct NodeSums {
  std::array<double, max_sums> value{};
  double variance[max_sums] = {};  ///< Of the mean over the runs.
  double covariance = 0;           ///< Of `Sum::distance` and `Sum::others`.
  double eccentricity = 0;

  /// Adds nodes of this weight at the distance of a round of `set`.
  void add(const SumSet& set, const Round& round, double weight);
  [[nodiscard]] NodeSums times(double factor) const {
    NodeSums scaled = *this;
    for (unsigned i = 0; i < max_sums; ++i) {
      scaled.value[i] *= factor;
      scaled.variance[i] *= factor * factor;
    }
    scaled.covariance *= factor * factor;
    return scaled;
  }
  /// Runs that agree prove nothing, since all may have missed the same few nodes. So no standard error is less
  /// than the `share` of its sum that they could hide.
  void doubt(double share) {
    for (unsigned i = 0; i < max_sums; ++i)
      variance[i] = std::max(variance[i], value[i] * share * value[i] * share);
  }
};

struct SumSet {
  std::vector<Sum> sums;  ///< Each at most once.
  bool eccentricity = false;
  std::function<double(double)> discount;
  std::string discount_name;
  // For the plan: the columns of n doubles that are made from the sums, and those of other measures.
  unsigned result_columns = 0;
  unsigned other_columns = 0;

  /// The position of a sum, or the number of sums if it is not among them.
  [[nodiscard]] std::size_t find(Sum sum) const {
    std::size_t i = 0;
    while (i < sums.size() && sums[i] != sum) ++i;
    return i;
  }
  [[nodiscard]] bool has(Sum sum) const { return find(sum) < sums.size(); }
  /// Whether measures can depend on two sums at once, whose errors are correlated.
  [[nodiscard]] bool paired() const { return has(Sum::distance) && has(Sum::others); }
  [[nodiscard]] unsigned columns() const { return static_cast<unsigned>(sums.size()) + (eccentricity ? 1 : 0); }

  [[nodiscard]] Round round(std::uint64_t number, double correction) const {
    Round plan{number, {}, correction};
    const auto distance = static_cast<double>(number);
    for (std::size_t i = 0; i < sums.size(); ++i) {
      if (sums[i] == Sum::harmonic) plan.coefficient[i] = 1 / distance;
      if (sums[i] == Sum::distance) plan.coefficient[i] = distance;
      if (sums[i] == Sum::others) plan.coefficient[i] = 1;
      if (sums[i] == Sum::discounted) plan.coefficient[i] = discount(distance);
    }
    return plan;
  }
};

inline void NodeSums::add(const SumSet& set, const Round& round, double weight) {
  for (std::size_t i = 0; i < set.sums.size(); ++i)
    value[static_cast<std::size_t>(set.sums[i])] += round.coefficient[i] * weight;
  eccentricity = to_double(round.number);
}

}  // namespace hyperball
