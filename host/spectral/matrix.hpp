// One or both directions of the graph as matrices, with their weights and kept loops, on whatever runs the job.
//
// If a GPU has room for them and the vectors, all stay there. Otherwise the vectors are on the host, rows are
// divided by arcs among the ranks of a cluster, and a rank's rows among its GPUs. Every rank ends up with the
// whole product and repeats the vector work, so the drivers above this class know nothing of either.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "host/spectral/job.hpp"
#include "kernels/common/multiplier.hpp"

namespace hyperball::spectral {

class Matrix : NoCopy {
 public:
  /// Row v of each side is the list of v. The caller holds up to `vectors` vectors in its space.
  Matrix(Job& job, const std::vector<Lists>& sides, unsigned vectors);

  [[nodiscard]] Space space() const { return Space(job_.nodes(), device_.get()); }

  /// y = one side times x.
  void multiply(const Held& x, const Held& y, std::size_t side = 0);
  /// The same with the weights divided by the largest, so that squares of the result stay in range.
  void multiply_scaled(const Held& x, const Held& y, std::size_t side = 0);
  [[nodiscard]] Product scaled_product() {
    return {space(), [this](const Held& x, const Held& y) { multiply_scaled(x, y); }};
  }
  /// The scaled product, from the host and back.
  [[nodiscard]] Vector scaled_image(const Vector& x);
  [[nodiscard]] Vector row_sums();

  /// Prepares Gauss-Seidel sweeps over the first side. False if they are not on offer, as on a GPU or with
  /// weights, or if too few arcs lie within a block of rows for them to help.
  bool begin_sweeps();
  /// A sweep of the walk. Returns the mass that moved.
  double sweep(const steps::Walk& walk);

 private:
  struct Side {
    MatrixRows rows;  ///< This rank's.
    std::vector<std::uint64_t> rank_bounds;
    std::vector<std::unique_ptr<Multiplier>> parts;
  };

  bool keep_on_one_gpu(unsigned vectors);
  bool divide_among_gpus();

  Job& job_;
  std::vector<Side> sides_;
  std::vector<std::uint64_t> rank_blocks_;  ///< For sweeps: each rank's first block, and their number.
  std::unique_ptr<DeviceVectors> device_;
  Held loops_;  ///< With `device_`: the weight of each node's loop, if any is kept.
};

}  // namespace hyperball::spectral
