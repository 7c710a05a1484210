// A few lists, for which the host repeats the device's work.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/common/multiplier.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::cuda {

constexpr unsigned most_sampled_lists = 16;

/// The most owners and entries in a sample, if each takes `bytes`. The host repeats so much in under a
/// millisecond.
inline std::uint64_t sample_capacity(std::uint64_t arcs, std::uint64_t bytes) {
  return smaller(2 * arcs, (1U << 19U) / bytes);
}

/// Half of the draws go by arcs, so that long lists and hubs are among them. None is empty.
struct ListSample {
  /// What becomes of a list that would take over a quarter of the sample.
  enum class Long { left_out, thinned };

  ListSample() = default;
  /// It takes the lists of `wanted` before it draws any.
  ListSample(const MatrixRows& rows, std::uint64_t bytes, Long long_lists, std::span<const Node> wanted = {});

  [[nodiscard]] std::size_t lists() const { return bounds.size() - 1; }

  std::vector<Node> nodes;             ///< The owner of each list, and then the entries of all.
  std::vector<std::size_t> bounds{0};  ///< List i lies between `bounds[i]` and `bounds[i + 1]` in `nodes`.
  std::vector<double> weights;         ///< Indexed like `nodes`.
};

}  // namespace hyperball::cuda
