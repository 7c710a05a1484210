// A few whole lists, for which the host repeats the device's work.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/common/multiplier.hpp"
#include "kernels/common/portable.hpp"

namespace hyperball::cuda {

constexpr unsigned most_sampled_lists = 16;

/// The most owners and entries in a sample, if each takes `bytes`.
inline std::uint64_t sample_room(std::uint64_t arcs, std::uint64_t bytes) {
  return smaller(2 * arcs, (1U << 19U) / bytes);
}

/// Half of the draws go by arcs, so that long lists and hubs are among them where they fit. None is empty.
///
/// Its size follows the graph's, so that the host's work stays under a hundredth of the job's. If all lists
/// are too long for that, it is the shortest that was drawn, provided that this fits `sample_room`.
struct ListSample {
  ListSample() = default;
  ListSample(const MatrixRows& rows, std::uint64_t bytes);

  [[nodiscard]] std::size_t lists() const { return bounds.size() - 1; }

  std::vector<Node> nodes;             ///< The owner of each list, and then the entries of all.
  std::vector<std::size_t> bounds{0};  ///< List i lies between `bounds[i]` and `bounds[i + 1]` in `nodes`.
  std::vector<double> weights;         ///< Indexed like `nodes`.
};

}  // namespace hyperball::cuda
