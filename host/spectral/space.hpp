// Where the vectors of an iteration live: on the GPU that has the matrix, or else in host memory.
//
// An iteration takes its start with `hold`, works on it by products and steps alone, and gives its result back
// with `release`. On the host neither copies anything.
#pragma once

#include <functional>
#include <memory>

#include "host/spectral/vectors.hpp"
#include "kernels/common/device_vectors.hpp"

namespace hyperball::spectral {

/// A vector in a `Space`. Only in the host's may its entries be touched.
class Held {
 public:
  Held() = default;

  /// Null for an empty one.
  [[nodiscard]] double* data() const { return data_; }

 private:
  friend class Space;

  Vector host_;
  std::shared_ptr<double> device_;
  double* data_ = nullptr;
};

class Space {
 public:
  /// `device` must outlive it, or be null for the host.
  explicit Space(std::size_t size, DeviceVectors* device = nullptr) : size_(size), device_(device) {}

  /// Its entries are unspecified.
  [[nodiscard]] Held make() const;
  [[nodiscard]] Held hold(Vector x) const;
  /// Valid while x lives. On the host it is x itself, and elsewhere a copy.
  [[nodiscard]] Held view(const Vector& x) const;
  [[nodiscard]] Vector release(Held x) const;

  template <class Step>
  Sums run(const Step& step) const {
    return device_ != nullptr ? device_->run(step) : run_on_host(size_, step);
  }
  void scale(const Held& x, double factor) const { run(steps::Scale{{}, x.data(), factor}); }
  /// Gives x unit L2 norm, unless it is zero, and returns the norm that it had.
  double normalize(const Held& x) const;

 private:
  std::size_t size_;
  DeviceVectors* device_;
};

struct Product {
  Space space;
  std::function<void(const Held& x, const Held& y)> multiply;  ///< Sets y to a matrix times x.
};

/// The same for a vector on the host.
void scale(Vector& x, double factor);
double normalize(Vector& x);

}  // namespace hyperball::spectral
