// The arrays of plain neighbour lists while they are being filled.
#pragma once

#include <cstdint>
#include <memory>
#include <utility>

#include "kernels/common/buffer.hpp"
#include "kernels/common/lists.hpp"

namespace hyperball {

struct CsrArrays {
  CsrArrays(Node nodes, std::uint64_t arcs, bool with_weights)
      : offsets(std::size_t{nodes} + 1), targets(arcs), weights(with_weights ? arcs + 1 : 0) {}
  CsrArrays(Buffer<std::uint64_t> zero_offsets, Buffer<Node> zero_targets)
      : offsets(std::move(zero_offsets)), targets(std::move(zero_targets)) {}

  [[nodiscard]] bool weighted() const { return !weights.empty(); }

  Lists into_lists() && {
    const auto kept = std::make_shared<const CsrArrays>(std::move(*this));
    const Csr csr{kept->offsets.data(), kept->targets.data(),
                  kept->weighted() ? kept->weights.data() : nullptr};
    return {static_cast<Node>(kept->offsets.size() - 1), csr, kept};
  }

  Buffer<std::uint64_t> offsets;
  Buffer<Node> targets;
  Buffer<double> weights;  ///< One longer than `targets`, so that a graph without arcs can be weighted.
};

}  // namespace hyperball
