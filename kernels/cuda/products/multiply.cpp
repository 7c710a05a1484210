// The two ways to use a matrix on a GPU: with the vectors there too, or with them on the host.
#include "kernels/cuda/products/multiply.hpp"

#include <deque>
#include <limits>

#include "kernels/cuda/products/device_matrix.hpp"
#include "kernels/cuda/products/steps.hpp"

namespace hyperball::cuda {
namespace {

class GpuVectors final : public DeviceVectors {
 public:
  GpuVectors(std::span<const MatrixRows> matrices, unsigned vectors, int gpu, const Limits& limits)
      : stream_(gpu, limits), size_(matrices.front().lists.nodes()), steps_(stream_, size_) {
    while (pool_.size() < vectors) add_vector();
    for (const MatrixRows& rows : matrices)
      matrices_.emplace_back(rows, stream_, std::numeric_limits<std::uint64_t>::max(), limits);
  }

  std::shared_ptr<double> take() override {
    for (const auto& vector : pool_) {
      if (vector.use_count() == 1) return {vector, vector->data()};
    }
    use_gpu(stream_.gpu());
    add_vector();
    return take();
  }

  void put(const double* host, double* x) override {
    use_gpu(stream_.gpu());
    stream_.upload(x, host, size_);
    stream_.finish();
  }

  void get(const double* x, double* host) override {
    use_gpu(stream_.gpu());
    stream_.download(host, x, size_);
    stream_.finish();
  }

  void multiply(std::size_t matrix, const double* x, double* y) override {
    use_gpu(stream_.gpu());
    matrices_[matrix].multiply(x, y);
  }

  Sums run(const VectorStep& step) override {
    use_gpu(stream_.gpu());
    return steps_.run(step);
  }

 private:
  void add_vector() { pool_.push_back(std::make_shared<DeviceArray<double>>(size_)); }

  Stream stream_;
  std::size_t size_;
  StepRunner steps_;
  std::vector<std::shared_ptr<DeviceArray<double>>> pool_;
  std::deque<DeviceMatrix> matrices_;
};

class GpuMultiplier final : public Multiplier {
 public:
  GpuMultiplier(const MatrixRows& rows, int gpu, std::uint64_t bytes, const Limits& limits)
      : stream_(gpu, limits),
        first_(rows.first),
        x_(rows.lists.nodes()),
        y_(rows.last - rows.first),
        matrix_(rows, stream_, bytes - smaller(bytes, vector_bytes(rows)), limits) {}

  void multiply(const double* x, double* y) override {
    if (y_.size() == 0) return;
    use_gpu(stream_.gpu());
    stream_.upload(x_.data(), x, x_.size());
    matrix_.multiply(x_.data(), y_.data());
    stream_.download(y + first_, y_.data(), y_.size());
    stream_.finish();
  }

 private:
  Stream stream_;
  Node first_;
  DeviceArray<double> x_;
  DeviceArray<double> y_;
  DeviceMatrix matrix_;
};

}  // namespace

std::unique_ptr<DeviceVectors> make_device_vectors(std::span<const MatrixRows> matrices, unsigned vectors,
                                                   int gpu, const Limits& limits) {
  return std::make_unique<GpuVectors>(matrices, vectors, gpu, limits);
}

std::unique_ptr<Multiplier> make_multiplier(const MatrixRows& rows, int gpu, std::uint64_t bytes,
                                            const Limits& limits) {
  return std::make_unique<GpuMultiplier>(rows, gpu, bytes, limits);
}

}  // namespace hyperball::cuda
