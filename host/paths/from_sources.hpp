// Exact sums for all nodes where few have a weight: a search from each of those, in place of one for each node.
#pragma once

#include "host/paths/length_sums.hpp"

namespace hyperball {

/// Each node adds the sources up in their order, block by block, so threads and ranks change no digit.
class SumsFromSources {
 public:
  SumsFromSources(const LengthSums& sums, std::span<const double> radii);
  /// At most, for each node and radius: the sums, a block's, and those of another rank's.
  static constexpr std::size_t bytes_each = 3 * max_sums * sizeof(double);

  /// By the networks' numbers. They have no eccentricity.
  [[nodiscard]] NodeSums at(Node node, std::size_t radius) const {
    NodeSums sums;
    std::copy_n(&values_[(node * radii_ + radius) * max_sums], max_sums, sums.value.begin());
    return sums;
  }

 private:
  std::size_t radii_;
  std::vector<double> values_;
};

}  // namespace hyperball
