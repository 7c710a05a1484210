// The sparse matrix-vector product on the CPU.
#pragma once

#include <cstdint>
#include <memory>

#include "kernels/common/multiplier.hpp"
#include "kernels/common/vector_steps.hpp"

namespace hyperball::cpu {

/// The bounds of the blocks of rows that threads take. They follow from the lists alone.
std::vector<Node> row_blocks(const Lists& lists);

class Sweeper : public Multiplier {
 public:
  /// A step of the walk, product included, by Gauss-Seidel within each block. The rows must be unweighted, and
  /// start and end at bounds of `row_blocks`. Sets the mass that moved in each of its blocks, from `moved[0]`
  /// on.
  virtual void sweep(const steps::Walk& walk, double* moved) = 0;
};

/// It may take up to `spare_bytes` of memory to be faster. That never changes a result.
std::unique_ptr<Sweeper> make_multiplier(const MatrixRows& rows, std::uint64_t spare_bytes);

}  // namespace hyperball::cpu
