// One direction of the graph as a matrix, with its weights and kept loops, on whatever runs the job.
//
// Rows are divided by arcs among the ranks of a cluster, and a rank's rows among its GPUs. Every rank ends up
// with the whole product and repeats the vector work, so the drivers above this class know nothing of either.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "host/spectral/job.hpp"
#include "kernels/common/multiplier.hpp"

namespace hyperball::spectral {

class Matrix {
 public:
  /// Row v is the list of v. `together` counts the matrices that will share the memory.
  Matrix(Job& job, const Lists& lists, unsigned together = 1);

  /// y = this matrix times x.
  void multiply(const Vector& x, Vector& y);
  /// The same with the weights divided by the largest, so that squares of the result stay in range.
  void multiply_scaled(const Vector& x, Vector& y);
  [[nodiscard]] Product scaled_product() {
    return [this](const Vector& x, Vector& y) { multiply_scaled(x, y); };
  }
  [[nodiscard]] Vector row_sums();

 private:
  const Job& job_;
  std::vector<std::uint64_t> rank_bounds_;
  std::vector<std::unique_ptr<Multiplier>> parts_;
};

}  // namespace hyperball::spectral
