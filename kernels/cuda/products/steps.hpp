// Runs the steps of kernels/common/vector_steps.hpp on vectors in device memory.
#pragma once

#include "kernels/cuda/products/multiply.hpp"
#include "kernels/cuda/runtime/runtime.hpp"

namespace hyperball::cuda {

class StepRunner {
 public:
  StepRunner(const Stream& stream, std::size_t size)
      : stream_(stream), size_(size), parts_((divide_up(size, tile_entries) + 1) * Sums().size()) {}

  Sums run(const VectorStep& step) const;

 private:
  const Stream& stream_;
  std::size_t size_;
  DeviceArray<double> parts_;  ///< The results, and then each term's part from each tile.
  PinnedArray<Sums> results_{1};
};

}  // namespace hyperball::cuda
