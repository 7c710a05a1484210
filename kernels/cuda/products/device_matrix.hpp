// Rows of a matrix, for products with vectors in device memory.
#pragma once

#include "kernels/cuda/runtime/bins.hpp"
#include "kernels/cuda/runtime/list_sample.hpp"
#include "kernels/cuda/runtime/list_stream.hpp"

namespace hyperball::cuda {

class DeviceMatrix {
 public:
  /// Keeps as many arcs as `bytes` allows, and streams the rest.
  DeviceMatrix(const MatrixRows& rows, const Stream& stream, std::uint64_t bytes, const Limits& limits);

  /// Queues the product. `y` has an entry for each of its rows. The host waits for the first and the third
  /// product, repeats a few of their rows, and throws `WrongResult` if it disagrees.
  void multiply(const double* x, double* y);

 private:
  void audit(const double* x, const double* y) const;

  const Stream& stream_;
  MatrixRows rows_;
  ListStream lists_;
  Bins bins_;
  DeviceArray<double> piece_sums_;
  ListSample sample_;
  DeviceArray<Node> sampled_nodes_;
  DeviceArray<double> sampled_values_;
  std::uint64_t products_ = 0;
};

}  // namespace hyperball::cuda
