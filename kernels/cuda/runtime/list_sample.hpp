// A few whole lists, for which the host repeats the device's work.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/common/multiplier.hpp"

namespace hyperball::cuda {

constexpr unsigned most_sampled_lists = 16;

/// How many owners and entries a sample may have, if each takes `bytes`. It follows the graph's size, so that
/// the host's work stays under a hundredth of the job's.
constexpr std::uint64_t sample_room(std::uint64_t arcs, std::uint64_t bytes) {
  const std::uint64_t wanted = arcs < 1U << 20U ? 128 : arcs < 1U << 24U ? arcs >> 13U : 2048;
  return wanted * bytes <= 1U << 19U ? wanted : (1U << 19U) / bytes;
}

/// Half of the draws go by arcs, so that long lists and hubs are among them where they fit. None is empty.
struct ListSample {
  ListSample() = default;
  ListSample(const MatrixRows& rows, std::uint64_t room);

  [[nodiscard]] std::size_t lists() const { return bounds.size() - 1; }

  std::vector<Node> nodes;             ///< The owner of each list, and then the entries of all.
  std::vector<std::size_t> bounds{0};  ///< List i lies between `bounds[i]` and `bounds[i + 1]` in `nodes`.
  std::vector<double> weights;         ///< Indexed like `nodes`.
};

}  // namespace hyperball::cuda
