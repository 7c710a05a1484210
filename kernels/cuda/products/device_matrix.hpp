// Rows of a matrix, for products with vectors in device memory.
#pragma once

#include "kernels/cuda/runtime/bins.hpp"
#include "kernels/cuda/runtime/list_stream.hpp"

namespace hyperball::cuda {

class DeviceMatrix {
 public:
  /// Keeps as many arcs as `bytes` allows, and streams the rest.
  DeviceMatrix(const MatrixRows& rows, const Stream& stream, std::uint64_t bytes, const Limits& limits);

  /// Queues the product. `y` has an entry for each of its rows.
  void multiply(const double* x, double* y);

 private:
  const Stream& stream_;
  MatrixRows rows_;
  ListStream lists_;
  Bins bins_;
  DeviceArray<double> piece_sums_;
};

}  // namespace hyperball::cuda
