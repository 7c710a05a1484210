// A row that most long lists of predecessors reach after a few unions, and the modified rows above it.
//
// In a small world, balls soon hold the same core of the graph. Once a node's union covers the floor, a row
// under the floor can add nothing and need not be fetched. So the choice of a floor affects only speed.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/cpu/balls/unions.hpp"

namespace hyperball::cpu {

class Floor {
 public:
  Floor(const Lists& predecessors, std::size_t row_bytes);

  /// Sets the job's `floor` and `above_floor`, if a sample says that they save more fetches than they cost.
  void lay(RoundJob& job, const RowKernels& kernels);

 private:
  /// The start of a list that was drawn with a chance in proportion to its length.
  struct Sample {
    std::vector<Node> predecessors;
    double arcs = 0;  ///< The graph's arcs that each of these stands for, and that a floor could pass over.
  };

  double choose(const RoundJob& job, const RowKernels& kernels);

  std::vector<Sample> samples_;
  Buffer<std::uint8_t> floor_;
  Buffer<std::uint8_t> union_;
  Buffer<std::uint8_t> both_;
  Buffer<std::uint64_t> above_;
};

}  // namespace hyperball::cpu
