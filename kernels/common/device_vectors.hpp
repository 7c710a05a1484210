// Vectors with an entry for each node that stay on a device, beside the matrices that multiply them.
#pragma once

#include <memory>

#include "kernels/common/no_copy.hpp"
#include "kernels/common/vector_steps.hpp"

namespace hyperball {

/// Pointers are to the device's memory unless they are called `host`. Calls take effect in their order.
class DeviceVectors : public Interface {
 public:
  /// Its entries are unspecified, and it is free again when the last copy of the pointer goes.
  virtual std::shared_ptr<double> take() = 0;
  virtual void put(const double* host, double* x) = 0;
  virtual void get(const double* x, double* host) = 0;

  /// As `Multiplier::multiply`, for all rows of one of the matrices.
  virtual void multiply(std::size_t matrix, const double* x, double* y) = 0;
  /// Waits only if the step has terms. The order of their additions depends on the number of entries alone.
  virtual Sums run(const VectorStep& step) = 0;
};

}  // namespace hyperball
